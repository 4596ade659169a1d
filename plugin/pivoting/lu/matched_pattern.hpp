#pragma once

#include "base/support/buffer.hpp"
#include "terrace/detail/lu_plan.hpp"

namespace terrace::detail {

/// Of the `entries` off the diagonal from which `graph` was made, the share that have a mirror entry.
inline double symmetry_of(const Graph& graph, Offset entries) {
  return entries == 0 ? 1 : 2 - 2 * static_cast<double>(graph.edge_count()) / static_cast<double>(entries);
}

/// A matrix whose rows have taken the numbers of their matched columns.
struct MatchedPattern {
  MatchedPattern(const SparseColumns& matrix, const std::vector<Vertex>& row_of_column);

  /// Columns that make no fill if they come first, in this order: each is alone in its row or in its column,
  /// once those before it are gone. A triangular matrix has no others.
  VertexList singletons;
  VertexList others;
  Graph graph;  ///< Of the others.
  double symmetry = 1;
  /// The share of all columns whose pivot would be zero after that of one neighbour.
  double cancelling_share = 0;
};

}  // namespace terrace::detail
