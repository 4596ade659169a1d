#pragma once

#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/policy/facts.hpp"
#include "levelnd/policy/presets.hpp"

namespace terrace::detail {

/// level_nd with the policy spelled out instead of taken from the preset.
Permutation level_nd_with(const Graph& graph, const Policy& policy, const Options& options);

/// Orders the first `inner_count` vertices of a graph, which are a piece of a larger one. The others are its
/// boundary, and end up at the top of the tree. The work runs as tasks of the current team.
EliminationTree order_inside_boundary(const GraphView& graph, Vertex inner_count, const Ancestry& above,
                                      Policy policy, const Options& options);

}  // namespace terrace::detail
