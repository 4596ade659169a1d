#pragma once

#include "distributed/graph_share.hpp"
#include "graph/vertex_sets.hpp"
#include "separator/bisection.hpp"

namespace terrace::detail {

/// Divides the band around each cut into its count of tiles, which no arc joins. Each grows from a separator
/// vertex that `salt` chooses, and the vertices between them are left out. Returns the own members of the
/// tiles, band after band. Collective.
VertexSets divide_into_tiles(const GraphShare& graph, VertexSets bands, const std::vector<int>& counts,
                             const Buffer<Side>& sides, std::uint64_t salt);

}  // namespace terrace::detail
