#pragma once

#include "levelnd/separator/bisector.hpp"

namespace terrace::detail {

using Cuts = std::vector<Bisection>;

/// The best level and half-level sets of the graph itself, trimmed and refined by vertex moves.
Cuts level_set_cuts(const CutGraph& graph, std::vector<Distances>& sources, const CutEffort& effort);

/// Finds level and half-level sets on a much coarser graph, and refines them on every finer level.
Cuts multilevel_cuts(const CutGraph& graph, const CutEffort& effort, Random random);

}  // namespace terrace::detail
