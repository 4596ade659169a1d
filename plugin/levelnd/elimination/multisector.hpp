#pragma once

#include "levelnd/elimination/merge_tree.hpp"
#include "levelnd/elimination/minimum_fill.hpp"

namespace terrace::detail {

/// Reorders the separator vertices in `stages` by annealing. `cliques` and `depth` are as for
/// MinimumFill::eliminate. Returns the estimated cost of their columns, or nothing if `stages` is unchanged.
std::optional<MergeCost> reorder_separators(EliminationContext& context, VertexSets& stages,
                                            const VertexSets& cliques, Depth depth,
                                            const AnnealingEffort& effort);

}  // namespace terrace::detail
