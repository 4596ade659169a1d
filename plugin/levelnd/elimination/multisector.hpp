#pragma once

#include "levelnd/elimination/merge_tree.hpp"
#include "levelnd/elimination/minimum_fill.hpp"

namespace terrace::detail {

/// Replaces `stages` of separators by better ones, on the terms of MinimumFill::eliminate. Returns about the
/// flops of their columns, or nothing if it left them as they were.
std::optional<MergeCost> reorder_separators(EliminationContext& context, VertexSets& stages,
                                            const VertexSets& cliques, Depth depth,
                                            const AnnealingEffort& effort);

}  // namespace terrace::detail
