#pragma once

#include "base/graph/vertex_sets.hpp"
#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// Replaces the graph by one in which adjacent vertices with the same other neighbours and the same flag are
/// one, if there are enough of them, and carries the flags over. Returns the former global numbers of each
/// own vertex, or no sets if nothing changed. All weights must be equal. Collective.
VertexSets compress_graph(DistributedGraph& graph, VertexFlags& flags);

}  // namespace terrace::detail
