#include "symbolic/elimination_tree.hpp"

#include <stdexcept>
#include <string>

#include "graph/rows.hpp"
#include "graph/subgraph.hpp"
#include "support/parallel.hpp"
#include "symbolic/column_cost.hpp"

namespace terrace::detail {
namespace {

using Edges = Buffer<std::pair<Vertex, Vertex>>;

/// Liu's algorithm: each pivot adopts the trees of its earlier neighbours. This does it for the positions
/// `first` .. `end` - 1 among themselves, and returns their edges (pivot, earlier) to positions before.
Edges link_slice(const GraphView& graph, VertexSpan order, const Vertex* position, Vertex first, Vertex end,
                 Vertex* parent, Vertex* link) {
  Edges outside;
  Buffer<Vertex> earlier;
  for (Vertex pivot = first; pivot < end; ++pivot) {
    const VertexSpan around = graph.neighbors(order[pivot]);
    if (count_of(earlier) < around.size()) earlier.resize(around.size());
    link[pivot] = pivot;
    Vertex count = 0;
    for (const Vertex neighbor : around) {
      earlier[count] = position[neighbor];
      count += static_cast<Vertex>(position[neighbor] < pivot);
    }
    for (Vertex index = 0; index < count; ++index) {
      if (earlier[index] < first) {
        outside.emplace_back(pivot, earlier[index]);
        continue;
      }
      const Vertex root = find_root(link, earlier[index]);
      link[root] = parent[root] = pivot;
    }
    parent[pivot] = kNoVertex;
  }
  return outside;
}

/// The tree of a slice connects the same vertices at each step as its edges do, so it can stand for them.
/// Only the nodes above an edge between slices can change their parent, and in a dissection those are few.
void join_slices(const std::vector<Edges>& between, Buffer<Vertex>& parent, Buffer<Vertex>& link) {
  VertexFlags is_affected(parent.size());
  Edges edges;
  const auto take_path = [&](Vertex node) {
    for (; node != kNoVertex && std::exchange(is_affected[node], 1) == 0; node = parent[node]) {
      link[node] = node;
      if (parent[node] != kNoVertex) edges.emplace_back(parent[node], node);
    }
  };
  for (const Edges& some : between) {
    for (const auto& [pivot, earlier] : some) {
      take_path(pivot);
      take_path(earlier);
    }
  }
  const SparseRows rows = group_by_row(count_of(parent), [&](const auto& emit) {
    for (const auto& [pivot, earlier] : edges) emit(pivot, earlier);
    for (const Edges& some : between) {
      for (const auto& [pivot, earlier] : some) emit(pivot, earlier);
    }
  });
  for (Vertex pivot = 0; pivot < rows.size(); ++pivot) {
    for (const Vertex earlier : rows.row(pivot)) {
      const Vertex root = find_root(link.data(), earlier);
      if (root != pivot) link[root] = parent[root] = pivot;
    }
  }
}

Buffer<Vertex> parents_by_position(const GraphView& graph, VertexSpan order) {
  // Joining costs about as much as this many arcs for each vertex, so sparser graphs take one slice.
  constexpr Offset kLeastDegree = 8;
  const Slices slices(graph.size, graph.arc_count() >= kLeastDegree * graph.size ? team_threads() : 1);
  Buffer<Vertex> position(graph.size);
  Slices(graph.size).for_each_index([&](Vertex place) { position[order[place]] = place; });
  Buffer<Vertex> parent(graph.size);
  Buffer<Vertex> link(graph.size);
  std::vector<Edges> between(slices.count());
  slices.for_each([&](int slice, Vertex first, Vertex end) {
    between[slice] = link_slice(graph, order, position.data(), first, end, parent.data(), link.data());
  });
  if (slices.count() > 1) join_slices(between, parent, link);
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

FactorSize count_factor(const GraphView& graph, const EliminationTree& tree) {
  Buffer<std::int64_t> below(graph.size, 0);
  for_each_row_path(graph, tree, [&](Vertex row, Vertex from, Vertex to) {
    below[from] += graph.weights[row];
    below[to] -= graph.weights[row];
  });
  FactorSize size;
  for (Vertex column = 0; column < graph.size; ++column) {
    const Weight width = graph.weights[tree.order[column]];
    size.nonzeros += supernode_nonzeros(width, below[column]);
    size.flops += supernode_flops(width, static_cast<double>(below[column]));
    if (tree.parent[column] != kNoVertex) below[tree.parent[column]] += below[column];
  }
  return size;
}

}  // namespace terrace::detail
