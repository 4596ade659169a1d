#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// ILU(0) depends only on which end of each edge comes first. Of the orders that agree with `order` in that,
/// this returns one whose triangular solves are quick. The graph must be numbered so that neighbours are near
/// each other.
VertexList quickest_to_solve(const GraphView& graph, VertexSpan order);

}  // namespace terrace::detail
