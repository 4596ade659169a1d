#pragma once

#include "separator/bisector.hpp"

namespace terrace::detail {

struct HubCut {
  std::optional<Bisection> cut;
  bool is_shattered = false;  ///< Without its hubs the graph falls apart, so they are its shape.
};

/// Cuts a connected graph as if `hubs` were absent, and then adds those to the separator that need to be
/// there.
HubCut bisect_around_hubs(const CutGraph& graph, VertexSpan hubs, const CutEffort& effort,
                          const Random& random, int threads);

}  // namespace terrace::detail
