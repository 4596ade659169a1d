#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// Replaces each large separator of a finished order by the lightest one inside it, from the top down.
///
/// `parent` is a postordered tree, and `node_of` puts each vertex on one of its nodes, so that the nodes of
/// two neighbours are equal or one is an ancestor of the other. That holds afterwards too. Only the `movable`
/// vertices are moved to lower nodes.
void thin_separators(const GraphView& graph, const Buffer<Vertex>& parent, VertexList movable,
                     Buffer<Vertex>& node_of);

}  // namespace terrace::detail
