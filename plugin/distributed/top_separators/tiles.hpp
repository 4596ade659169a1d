#pragma once

#include "base/graph/vertex_sets.hpp"
#include "base/levels/search.hpp"
#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

struct CorridorShape {
  int tiles;
  int sources;  ///< How many of the searches belong to the corridor's piece.
};

/// Divides each corridor into tiles that no arc joins, and leaves out the vertices between them. The
/// distances of the `searches` serve as coordinates, and a vertex joins the nearest of some centres, which
/// `salt` chooses. Returns the own members of the tiles, corridor after corridor. Collective.
VertexSets divide_into_tiles(const DistributedGraph& graph, VertexSets corridors,
                             const std::vector<CorridorShape>& shapes, const std::vector<Distances>& searches,
                             std::uint64_t salt);

}  // namespace terrace::detail
