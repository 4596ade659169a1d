#pragma once

#include "levelnd/separator/bisector.hpp"

namespace terrace::detail {

/// As bisect, for a graph that may have `hubs`. The graph is cut as if they were absent, and the hubs that
/// touch both sides then join the separator.
std::optional<Bisection> bisect_with_hubs(const CutGraph& graph, VertexSpan hubs,
                                          std::vector<Distances>& sources, const CutEffort& effort,
                                          const Random& random);

}  // namespace terrace::detail
