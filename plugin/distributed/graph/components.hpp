#pragma once

#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// Returns, by local vertex, the lowest global number in the component of each of the own `members`. The
/// members of all ranks together must form whole components. The number of rounds is logarithmic, whatever
/// the diameter of the components. Collective.
Buffer<Vertex> component_labels(const DistributedGraph& graph, VertexSpan members);

}  // namespace terrace::detail
