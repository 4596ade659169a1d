#pragma once

#include "levelnd/policy/facts.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/reduction/reduced_graph.hpp"

namespace terrace::detail {

/// Dissects the reduced graph's free `vertices` once for each of the policy's attempts, as tasks of the
/// current team, and returns the order with the fewest flops.
CostedOrder dissect(const ReducedGraph& reduced, VertexList vertices, const Ancestry& above,
                    const Policy& policy, const Options& options);

/// Orders the reduced graph's free `vertices` by greedy minimum fill.
CostedOrder order_greedily(const ReducedGraph& reduced, const VertexList& vertices);
/// As above, but orders the vertices of each stage before those of the next.
CostedOrder order_greedily(const ReducedGraph& reduced, const VertexSets& stages);

/// Orders `vertices` by minimum fill, after all others were eliminated and left `cliques` among them.
VertexList order_greedily(const GraphView& graph, VertexSpan vertices, const VertexSets& cliques);

}  // namespace terrace::detail
