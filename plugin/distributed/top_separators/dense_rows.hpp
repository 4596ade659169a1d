#pragma once

#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// What the degrees tell of a graph before it is cut.
struct DenseRows {
  Buffer<Vertex> first_nodes;  ///< By own vertex: TopTree::kLast, kDense or kRoot.
  bool is_network = false;     ///< Whether the graph is full of hubs, or of trees and chains.
};

/// Collective.
DenseRows find_dense_rows(const DistributedGraph& graph, const VertexFlags& is_last);

}  // namespace terrace::detail
