#include "symbolic/elimination_tree.hpp"

#include <stdexcept>
#include <string>

#include "graph/subgraph.hpp"
#include "symbolic/column_cost.hpp"

namespace terrace::detail {
namespace {

/// The root of `node` in a forest whose roots link to themselves, halving the path on the way.
Vertex find_root(Vertex* link, Vertex node) {
  while (link[node] != node) node = link[node] = link[link[node]];
  return node;
}

/// Liu's algorithm: each pivot adopts the trees of its earlier neighbours.
Buffer<Vertex> parents_by_position(const GraphView& graph, VertexSpan order) {
  const Buffer<Vertex> position = positions_in(order, graph.size);
  Buffer<Vertex> parent(graph.size, kNoVertex);
  Buffer<Vertex> link(graph.size);
  Buffer<Vertex> earlier(graph.size);
  for (Vertex pivot = 0; pivot < graph.size; ++pivot) {
    link[pivot] = pivot;
    Vertex count = 0;
    for (const Vertex neighbor : graph.neighbors(order[pivot])) {
      earlier[count] = position[neighbor];
      count += static_cast<Vertex>(position[neighbor] < pivot);
    }
    for (Vertex index = 0; index < count; ++index) {
      const Vertex root = find_root(link.data(), earlier[index]);
      link[root] = parent[root] = pivot;
    }
    parent[pivot] = kNoVertex;
  }
  return parent;
}

/// The place of each node in a postorder that keeps siblings in their order.
Buffer<Vertex> postorder_places(const Buffer<Vertex>& parent) {
  const Vertex size = count_of(parent);
  Buffer<Vertex> room(size, 1);
  for (Vertex node = 0; node < size; ++node) {
    if (parent[node] != kNoVertex) room[parent[node]] += room[node];
  }
  // Parents come after their children, so going down `room` turns from the size of a subtree into
  // the end of the space still free in it.
  Buffer<Vertex> place(size);
  Vertex free_for_roots = size;
  for (Vertex node = size - 1; node >= 0; --node) {
    Vertex& end = parent[node] == kNoVertex ? free_for_roots : room[parent[node]];
    place[node] = end - 1;
    end -= room[node];
    room[node] = place[node];
  }
  return place;
}

}  // namespace

GraphView checked_view(const Graph& graph, const Permutation& permutation) {
  if (graph.size() != permutation.size()) {
    throw std::invalid_argument("the permutation has " + std::to_string(permutation.size()) +
                                " entries, but the graph has " + std::to_string(graph.size()) + " vertices");
  }
  return view_of(graph);
}

EliminationTree postordered_tree(const GraphView& graph, VertexSpan order) {
  const Buffer<Vertex> parent = parents_by_position(graph, order);
  const Buffer<Vertex> place = postorder_places(parent);
  EliminationTree tree{VertexList(graph.size), Buffer<Vertex>(graph.size)};
  for (Vertex node = 0; node < graph.size; ++node) {
    tree.order[place[node]] = order[node];
    tree.parent[place[node]] = parent[node] == kNoVertex ? kNoVertex : place[parent[node]];
  }
  return tree;
}

// A row of L is a subtree: the union of the paths from the row's entries up to its diagonal. Adding
// the row's weight at each entry, and taking it off where consecutive paths meet and at the diagonal,
// makes the sum over any subtree the weight of the rows below that column's diagonal.
FactorSize count_factor(const GraphView& graph, const EliminationTree& tree) {
  const Buffer<Vertex> position = positions_in(tree.order, graph.size);
  Buffer<Vertex> last_entry(graph.size, kNoVertex);
  Buffer<std::int64_t> below(graph.size, 0);
  Buffer<Vertex> link(graph.size);
  std::iota(link.begin(), link.end(), 0);
  FactorSize size;
  for (Vertex column = 0; column < graph.size; ++column) {
    const Vertex vertex = tree.order[column];
    for (const Vertex row : graph.neighbors(vertex)) {
      if (position[row] < column) continue;
      const Vertex meeting =
          last_entry[row] == kNoVertex ? position[row] : find_root(link.data(), last_entry[row]);
      below[column] += graph.weights[row];
      below[meeting] -= graph.weights[row];
      last_entry[row] = column;
    }
    size.nonzeros += supernode_nonzeros(graph.weights[vertex], below[column]);
    size.flops += supernode_flops(graph.weights[vertex], static_cast<double>(below[column]));
    if (const Vertex parent = tree.parent[column]; parent != kNoVertex) {
      below[parent] += below[column];
      link[column] = parent;
    }
  }
  return size;
}

}  // namespace terrace::detail
