#pragma once

#include "dissection/effort.hpp"
#include "reduction/kernel.hpp"

namespace terrace::detail {

/// The cheapest of the effort's nested dissections of the kernel's free `vertices`.
/// They run as tasks of the current team. With `has_rival`, the caller orders the whole greedily, so no part
/// need be.
CostedOrder dissect(const Kernel& kernel, VertexList vertices, const DissectionEffort& wanted,
                    const Options& options, bool has_rival);

/// Greedy minimum fill of the same vertices.
CostedOrder order_greedily(const Kernel& kernel, VertexList vertices, const DissectionEffort& effort);

/// The same for some vertices of a graph, after all others have gone and left `cliques` among them.
VertexList order_greedily(const GraphView& graph, VertexSpan vertices, const VertexSets& cliques);

}  // namespace terrace::detail
