#pragma once

#include "base/graph/vertex_sets.hpp"
#include "pivoting/saddle/valued_graph.hpp"

namespace terrace::detail {

/// A body is a connected set of rows of one tier: an elastic solid in tier 0, or the pressures of a cavity in
/// tier 1. Its supports are its neighbours in the next tier, and those whose diagonal has the other sign. A
/// body floats if its matrix is singular without the supports.
struct Bodies {
  /// Keeps the rows of each body in the given order.
  Bodies(const ValuedGraph& matrix, VertexSpan tiers, VertexSpan order);

  [[nodiscard]] Vertex count() const { return rows.count(); }

  VertexList body_of;  ///< By row.
  VertexSets rows;
  VertexSets supports;
};

}  // namespace terrace::detail
