#pragma once

#include "base/support/random.hpp"
#include "envelope/layout.hpp"

namespace terrace::detail {

/// Local search: aims at one less than the best bandwidth, and swaps the ends of edges that are too long
/// with other vertices until there are none. Stops after reading about `arc_budget` arcs.
void narrow_by_swaps(const GraphView& graph, Layout& layout, double arc_budget, Random random);

}  // namespace terrace::detail
