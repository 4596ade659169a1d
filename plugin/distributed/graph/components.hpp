#pragma once

#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// For each of the own `members`, the lowest global number in its component. All ranks' members together must
/// be whole components. It takes a logarithmic number of rounds, however long they are. Collective.
Buffer<Vertex> component_labels(const DistributedGraph& graph, VertexSpan members);

}  // namespace terrace::detail
