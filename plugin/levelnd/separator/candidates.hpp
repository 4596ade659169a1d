#pragma once

#include "levelnd/separator/bisector.hpp"

namespace terrace::detail {

using Cuts = std::vector<Bisection>;

/// The best level and half-level sets of the graph itself, trimmed and refined by vertex moves.
Cuts flat_cuts(const CutGraph& graph, std::vector<Distances>& sources, const CutEffort& effort, int threads);

/// The same on a much coarser graph, refined on every level back up.
Cuts multilevel_cuts(const CutGraph& graph, const CutEffort& effort, Random random, int threads);

}  // namespace terrace::detail
