// The corners of a higher-order mesh, found across the ranks. See reduction/corners.hpp.
#pragma once

#include <optional>

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"

namespace terrace::detail {

struct DistributedCorners {
  VertexList vertices;     ///< The own ones.
  VertexSets dominators;   ///< By own vertex of the whole graph.
  DistributedGraph graph;  ///< On `vertices`.
  VertexFlags is_last;     ///< By corner.

  /// Turns a tree of `graph` into one of `whole`, from which it was made. Its nodes keep their sizes.
  /// Collective.
  void expand(const DistributedGraph& whole, int threads, TopTree& tree) const;
};

/// Gives nothing unless the graph is a mesh of higher-order elements. Collective.
std::optional<DistributedCorners> find_distributed_corners(const DistributedGraph& graph,
                                                           const VertexFlags& is_last);

}  // namespace terrace::detail
