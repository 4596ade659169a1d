#pragma once

#include "levelnd/separator/bisection.hpp"

namespace terrace::detail {

/// How much of a side's load a corridor may take.
std::int64_t most_corridor_load(const CutSize& size, Side side);

/// Widens the separator with the level sets around it, up to `width` times its weight into each side, and
/// takes the lightest separator inside that corridor. Returns whether the cut got cheaper.
bool refine_by_flow(const CutGraph& graph, Bisection& cut, double width);

}  // namespace terrace::detail
