#pragma once

#include "dissection/effort.hpp"
#include "symbolic/elimination_tree.hpp"

namespace terrace::detail {

/// level_nd with the effort spelled out instead of taken from the preset.
Permutation level_nd_with(const Graph& graph, const DissectionEffort& effort, const Options& options);

/// Orders the first `inner_count` vertices of a graph. The others are its halo, and end up above them in the
/// tree. It runs as tasks of the current team.
EliminationTree order_inside_halo(const GraphView& graph, Vertex inner_count, DissectionEffort effort,
                                  const Options& options);

}  // namespace terrace::detail
