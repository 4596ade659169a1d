#pragma once

#include "base/graph/subgraph.hpp"
#include "base/symbolic/column_cost.hpp"
#include "terrace/metrics.hpp"

namespace terrace::detail {

/// The view of `graph`, or std::invalid_argument if the permutation has another size.
GraphView checked_view(const Graph& graph, const Permutation& permutation);

/// An elimination order in which every subtree of the elimination tree is contiguous.
struct EliminationTree {
  VertexList order;       ///< The vertex at each position.
  Buffer<Vertex> parent;  ///< By position; kNoVertex for a root.
};

/// Postorders the elimination tree of `order`, which does not change the fill.
EliminationTree postordered_tree(const GraphView& graph, VertexSpan order);

/// The root of `node` in a forest whose roots link to themselves, halving the path on the way.
inline Vertex find_root(Vertex* link, Vertex node) {
  while (link[node] != node) node = link[node] = link[link[node]];
  return node;
}

/// A row of L is the union of the tree paths from the row's entries in A up to its diagonal. This splits
/// each row into disjoint paths and calls visit(vertex of the row, from, to), with `to` excluded. Adding
/// one at `from` and taking one off at `to` then makes the sum over a subtree the count of its column.
template <class Visit>
void for_each_row_path(const GraphView& graph, const EliminationTree& tree, const Visit& visit) {
  const Buffer<Vertex> position = positions_in(tree.order, graph.size);
  Buffer<Vertex> last_entry(graph.size, kNoVertex);
  Buffer<Vertex> link(graph.size);
  std::iota(link.begin(), link.end(), 0);
  for (Vertex column = 0; column < graph.size; ++column) {
    for (const Vertex row : graph.neighbors(tree.order[column])) {
      if (position[row] < column) continue;
      const Vertex previous = std::exchange(last_entry[row], column);
      visit(row, column, previous == kNoVertex ? position[row] : find_root(link.data(), previous));
    }
    if (tree.parent[column] != kNoVertex) link[column] = tree.parent[column];
  }
}

/// A lower bound on the flops of any order: those of a factor without fill whose columns are equally long.
double least_flops(const GraphView& graph);

/// By position: the weight of the rows below the diagonal block. After Gilbert, Ng and Peyton.
Buffer<Weight> weights_below(const GraphView& graph, const EliminationTree& tree);

inline void add_to(FactorSize& sum, const FactorSize& term) {
  sum = {sum.nonzeros + term.nonzeros, sum.flops + term.flops};
}

/// The nonzeros and flops of the columns whose vertices satisfy `is_counted`.
template <class IsCounted>
FactorSize count_columns(const GraphView& graph, const EliminationTree& tree, const Buffer<Weight>& below,
                         const IsCounted& is_counted) {
  FactorSize size;
  for (Vertex column = 0; column < graph.size; ++column) {
    if (!is_counted(tree.order[column])) continue;
    const Weight width = graph.weights[tree.order[column]];
    add_to(size, {supernode_nonzeros(width, below[column]), supernode_flops(width, below[column])});
  }
  return size;
}

inline FactorSize count_factor(const GraphView& graph, const EliminationTree& tree,
                               const Buffer<Weight>& below) {
  return count_columns(graph, tree, below, [](Vertex /*vertex*/) { return true; });
}

inline FactorSize count_factor(const GraphView& graph, const EliminationTree& tree) {
  return count_factor(graph, tree, weights_below(graph, tree));
}

}  // namespace terrace::detail
