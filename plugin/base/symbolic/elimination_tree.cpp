#include "base/symbolic/elimination_tree.hpp"

#include <stdexcept>
#include <string>

#include "base/graph/invariants.hpp"
#include "base/graph/row_batch.hpp"
#include "base/graph/subgraph.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// Liu's algorithm for the positions `first` .. `end` - 1: each pivot becomes the parent of the roots of the
/// trees that hold its earlier neighbours.
void link_pivots(const GraphView& graph, VertexSpan order, const Vertex* position, Vertex first, Vertex end,
                 Vertex* parent, Vertex* link) {
  Buffer<Vertex> earlier;
  for (Vertex pivot = first; pivot < end; ++pivot) {
    prefetch_rows(graph, order.data(), pivot, end);
    const VertexSpan around = graph.neighbors(order[pivot]);
    if (count_of(earlier) < around.size()) earlier.resize(around.size());
    link[pivot] = pivot;
    Vertex count = 0;
    for (const Vertex neighbor : around) {
      earlier[count] = position[neighbor];
      count += static_cast<Vertex>(position[neighbor] < pivot);
    }
    for (Vertex index = 0; index < count; ++index) {
      const Vertex root = find_root(link, earlier[index]);
      link[root] = parent[root] = pivot;
    }
    parent[pivot] = kNoVertex;
  }
}

Buffer<Vertex> parents_by_position(const GraphView& graph, VertexSpan order, VertexSpan blocks) {
  Buffer<Vertex> position(graph.size);
  Slices(graph.size).for_each_index([&](Vertex place) { position[order[place]] = place; });
  Buffer<Vertex> parent(graph.size);
  Buffer<Vertex> link(graph.size);
  const auto link_range = [&](Vertex first, Vertex end) {
    link_pivots(graph, order, position.data(), first, end, parent.data(), link.data());
  };
  if (!blocks.empty()) {
    link_range(0, blocks[0]);
    for_each_task(count_of(blocks) - 1, true,
                  [&](int block) { link_range(blocks[block], blocks[block + 1]); });
  }
  link_range(blocks.empty() ? 0 : blocks[blocks.size() - 1], graph.size);
  return parent;
}

/// The place of each node in a postorder that keeps siblings in their order.
Buffer<Vertex> postorder_places(const Buffer<Vertex>& parent) {
  const Vertex size = count_of(parent);
  Buffer<Vertex> room(size, 1);
  for (Vertex node = 0; node < size; ++node) {
    if (parent[node] != kNoVertex) room[parent[node]] += room[node];
  }
  // This loop visits parents before their children. Once a node is placed, room[node] changes from the size
  // of its subtree to the end of the positions that are still free for its children.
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

EliminationTree postordered_tree(const GraphView& graph, VertexSpan order, VertexSpan blocks) {
  TERRACE_ASSERT(is_order_of(graph.size, order));
  const PhaseTimer timer(Phase::Count);
  const Buffer<Vertex> parent = parents_by_position(graph, order, blocks);
  const Buffer<Vertex> place = postorder_places(parent);
  EliminationTree tree{VertexList(graph.size), Buffer<Vertex>(graph.size)};
  Slices(graph.size).for_each_index([&](Vertex node) {
    tree.order[place[node]] = order[node];
    tree.parent[place[node]] = parent[node] == kNoVertex ? kNoVertex : place[parent[node]];
  });
  return tree;
}

double least_flops(const GraphView& graph) {
  const double rows = graph.total_weight();
  double entries = static_cast<double>(graph.arc_count()) / 2 + rows;
  if (rows > graph.size) {
    entries = 0;
    for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
      std::int64_t around = graph.weights[vertex] + std::int64_t{1};
      for (const Vertex neighbor : graph.neighbors(vertex)) around += graph.weights[neighbor];
      entries += static_cast<double>(around) * graph.weights[vertex] / 2;
    }
  }
  return entries * entries / std::max(rows, 1.0);
}

Buffer<Weight> weights_below(const GraphView& graph, const EliminationTree& tree) {
  const PhaseTimer timer(Phase::Count);
  // The sums are unsigned because they may wrap around on the way. The final values are in range.
  Buffer<std::uint32_t> sums(graph.size, 0);
  for_each_row_path(graph, tree, [&](Vertex row, Vertex from, Vertex to) {
    sums[from] += graph.weights[row];
    sums[to] -= graph.weights[row];
  });
  Buffer<Weight> below(graph.size);
  for (Vertex column = 0; column < graph.size; ++column) {
    below[column] = static_cast<Weight>(sums[column]);
    if (tree.parent[column] != kNoVertex) sums[tree.parent[column]] += sums[column];
  }
  return below;
}

}  // namespace terrace::detail
