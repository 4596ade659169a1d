// The corners of a higher-order mesh, found across the ranks. See levelnd/reduction/corners.hpp.
#pragma once

#include <optional>

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"

namespace terrace::detail {

struct DistributedCorners {
  VertexList vertices;     ///< The own corners, as vertices of the whole graph.
  VertexSets dominators;   ///< For each own vertex of the whole graph, the neighbours that dominate it.
  DistributedGraph graph;  ///< The subgraph induced by the corners.
  VertexFlags is_last;     ///< Whether each own corner is in Options::last.

  /// Extends `tree` from the corners to all vertices of the `whole` graph. The sizes recorded in the tree's
  /// nodes are not updated. Collective.
  void expand(const DistributedGraph& whole, int threads, TopTree& tree) const;
};

/// Returns nothing unless the graph is a mesh of higher-order elements. Collective.
std::optional<DistributedCorners> find_distributed_corners(const DistributedGraph& graph,
                                                           const VertexFlags& is_last);

}  // namespace terrace::detail
