#pragma once

#include "graph/graph_view.hpp"
#include "terrace/metrics.hpp"

namespace terrace::detail {

/// The view of `graph`, or std::invalid_argument if the permutation has another size.
GraphView checked_view(const Graph& graph, const Permutation& permutation);

/// An elimination order in which every subtree of the elimination tree is contiguous.
struct EliminationTree {
  VertexList order;       ///< The vertex at each position.
  Buffer<Vertex> parent;  ///< By position; kNoVertex for a root.
};

/// Postorders the elimination tree of `order`, which leaves the fill as it is.
EliminationTree postordered_tree(const GraphView& graph, VertexSpan order);

/// Exact column counts, after Gilbert, Ng and Peyton.
FactorSize count_factor(const GraphView& graph, const EliminationTree& tree);

}  // namespace terrace::detail
