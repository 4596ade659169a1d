#include "base/symbolic/elimination_tree.hpp"

#include <stdexcept>
#include <string>

#include "base/graph/invariants.hpp"
#include "base/graph/row_batch.hpp"
#include "base/graph/subgraph.hpp"
#include "base/graph/vertex_sets.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// Liu's algorithm: each pivot becomes the parent of the roots of the trees that hold its earlier neighbours.
/// All is by position, and a root is its own parent. A tree's vertices are linked towards its first one,
/// which changes seldom, so most paths are short.
class GrowingForest {
 public:
  explicit GrowingForest(Vertex size)
      : parent_(tabulate(size, [](Vertex node) { return node; })),
        link_(tabulate(size, [](Vertex node) { return node; })),
        root_(size) {}

  /// Makes `pivot` the root of its own tree and those of the `earlier` nodes.
  void join(Vertex pivot, VertexSpan earlier) {
    Vertex* link = link_.data();
    Vertex own = pivot;
    root_[own] = pivot;
    for (const Vertex node : earlier) {
      const Vertex other = first_of_tree(node);
      parent_[root_[other]] = pivot;
      own = link[own] = link[other] = std::min(own, other);
      root_[own] = pivot;
    }
  }

  Vertex first_of_tree(Vertex node) { return link_[node] = find_root(link_.data(), link_[link_[node]]); }
  Buffer<Vertex> take_parents() { return std::move(parent_); }

 private:
  Buffer<Vertex> parent_;
  Buffer<Vertex> link_;
  Buffer<Vertex> root_;  ///< By the first node of a tree.
};

/// Joins those of the pivots `first` .. `end` - 1 whose subtrees lie wholly in that range. Returns the
/// others, each followed by its earlier neighbours, or by one vertex for several that are in one tree.
VertexSets join_within(const GraphView& graph, VertexSpan order, const Vertex* position, Vertex first,
                       Vertex end, GrowingForest& forest) {
  VertexSets postponed;
  // By tree, or by pivot that is in none: the last postponed pivot that it touches.
  Buffer<Vertex> waits_for(first > 0 ? end - first : 0, kNoVertex);
  Buffer<Vertex> buffer;
  for (Vertex pivot = first; pivot < end; ++pivot) {
    prefetch_rows(graph, order.data(), pivot, end);
    const VertexSpan around = graph.neighbors(order[pivot]);
    if (count_of(buffer) < around.size()) buffer.resize(around.size());
    Vertex* last = buffer.data();
    for (const Vertex neighbor : around) {
      *last = position[neighbor];
      last += static_cast<int>(*last < pivot);
    }
    const Span<Vertex> earlier(buffer.data(), last);
    bool must_wait = false;
    for (Vertex& node : first > 0 ? earlier : Span<Vertex>()) {
      if (node >= first) node = forest.first_of_tree(node);
      must_wait |= node < first || waits_for[node - first] != kNoVertex;
    }
    if (!must_wait) {
      forest.join(pivot, earlier);
      continue;
    }
    postponed.add(waits_for[pivot - first] = pivot);
    for (const Vertex node : earlier) {
      if (node < first || std::exchange(waits_for[node - first], pivot) != pivot) postponed.add(node);
    }
    postponed.close();
  }
  return postponed;
}

/// A dissection's subtrees are contiguous, so little more than the top separators is left for one thread.
Buffer<Vertex> parents_by_position(const GraphView& graph, VertexSpan order) {
  const Buffer<Vertex> position = positions_in(order, graph.size);
  GrowingForest forest(graph.size);
  for (const VertexSets& postponed : Slices(graph.size).map([&](Vertex first, Vertex end) {
         return join_within(graph, order, position.data(), first, end, forest);
       })) {
    for (Vertex set = 0; set < postponed.count(); ++set)
      forest.join(postponed[set][0], {postponed[set].begin() + 1, postponed[set].end()});
  }
  return forest.take_parents();
}

/// The place of each node in a postorder that keeps siblings in their order.
Buffer<Vertex> postorder_places(const Buffer<Vertex>& parent) {
  const Vertex size = count_of(parent);
  Buffer<Vertex> room(size, 1);
  for (Vertex node = 0; node < size; ++node) {
    if (parent[node] != node) room[parent[node]] += room[node];
  }
  // This loop visits parents before their children. Once a node is placed, room[node] changes from the size
  // of its subtree to the end of the positions that are still free for its children.
  Buffer<Vertex> place(size);
  Vertex free_for_roots = size;
  for (Vertex node = size - 1; node >= 0; --node) {
    Vertex& end = parent[node] == node ? free_for_roots : room[parent[node]];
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
  TERRACE_ASSERT(is_order_of(graph.size, order));
  const PhaseTimer timer(Phase::Count);
  const Buffer<Vertex> parent = parents_by_position(graph, order);
  const Buffer<Vertex> place = postorder_places(parent);
  EliminationTree tree{VertexList(graph.size), Buffer<Vertex>(graph.size)};
  Slices(graph.size).for_each_index([&](Vertex node) {
    tree.order[place[node]] = order[node];
    tree.parent[place[node]] = parent[node] == node ? kNoVertex : place[parent[node]];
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
