#pragma once

#include <optional>

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// What is left after eliminating the vertices that no good separator needs.
struct Reduction {
  VertexList eliminated;  ///< In elimination order.
  double flops = 0;       ///< The flops of the eliminated columns.
  VertexList kept;
  LocalGraph remaining;  ///< On `kept`, with the fill that the eliminations made.
};

/// Eliminates low-degree vertices whose neighbours are a clique, or lack one edge of it. That removes trees,
/// chains and strips. Returns nothing if too few vertices go to pay for a second graph. Vertices in `last`
/// are kept.
std::optional<Reduction> eliminate_low_degrees(const GraphView& graph, const VertexFlags& last);

}  // namespace terrace::detail
