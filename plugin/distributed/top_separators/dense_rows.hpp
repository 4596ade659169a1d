#pragma once

#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// What the degrees tell of a graph before it is cut.
struct Shape {
  Buffer<Vertex> first_nodes;  ///< See TopTree.
  bool is_network = false;     ///< Full of hubs, or of trees and chains.
};

/// Collective.
Shape shape_of(const GraphShare& graph, const VertexFlags& is_last);

}  // namespace terrace::detail
