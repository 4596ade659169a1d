#pragma once

#include "levelnd/policy/facts.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/reduction/reduced_graph.hpp"

namespace terrace::detail {

/// The cheapest of the policy's nested dissections of the reduced graph's free `vertices`. They run as tasks
/// of the current team.
CostedOrder dissect(const ReducedGraph& reduced, VertexList vertices, const Ancestry& above,
                    const Policy& policy, const Options& options);

/// Greedy minimum fill of the same vertices.
CostedOrder order_greedily(const ReducedGraph& reduced, const VertexList& vertices);
/// One stage after the other.
CostedOrder order_greedily(const ReducedGraph& reduced, const VertexSets& stages);

/// The same for some vertices of a graph, after all others have gone and left `cliques` among them.
VertexList order_greedily(const GraphView& graph, VertexSpan vertices, const VertexSets& cliques);

}  // namespace terrace::detail
