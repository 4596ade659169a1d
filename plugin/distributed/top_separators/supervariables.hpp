#pragma once

#include "base/graph/vertex_sets.hpp"
#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// Replaces `graph` by its compressed graph, and `flags` by those of the supervariables, if that removes
/// enough vertices. Only vertices with equal flags are merged. Returns the former global numbers of the
/// members of each own supervariable, or no sets if nothing changed. All weights must be equal. Collective.
VertexSets compress_graph(DistributedGraph& graph, VertexFlags& flags);

}  // namespace terrace::detail
