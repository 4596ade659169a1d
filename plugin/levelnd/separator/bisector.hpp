#pragma once

#include <optional>

#include "base/support/random.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/separator/sweep.hpp"

namespace terrace::detail {

/// Improves a cut by max flow and vertex moves in turn, and makes it minimal.
void polish(const CutGraph& graph, Bisection& cut, const CutEffort& effort);

/// The best cut found in a connected graph, if it has any. `sources` holds at least one search if the
/// effort asks for level cuts.
std::optional<Bisection> bisect(const CutGraph& graph, std::vector<Distances>& sources,
                                const CutEffort& effort, const Random& random);

}  // namespace terrace::detail
