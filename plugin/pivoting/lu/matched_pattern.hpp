#pragma once

#include "base/support/buffer.hpp"
#include "terrace/detail/lu_plan.hpp"

namespace terrace::detail {

/// The share of the off-diagonal entries that have a mirror entry. `graph` was made from that many `entries`.
inline double symmetry_of(const Graph& graph, Offset entries) {
  return entries == 0 ? 1 : 2 - 2 * static_cast<double>(graph.edge_count()) / static_cast<double>(entries);
}

/// The pattern of a matrix after its rows are permuted to put the matched entries on the diagonal.
struct MatchedPattern {
  MatchedPattern(const SparseColumns& matrix, const std::vector<Vertex>& row_of_column);

  /// Columns that make no fill if they come first, in this order: each is alone in its row or in its column,
  /// once those before it are gone. A triangular matrix has no others.
  VertexList singletons;
  VertexList others;
  Graph graph;  ///< The graph of A + A^T on the `others`.
  double symmetry = 1;
  /// The share of all columns whose pivot would become zero if one of its neighbours were eliminated first.
  double cancelling_share = 0;
};

}  // namespace terrace::detail
