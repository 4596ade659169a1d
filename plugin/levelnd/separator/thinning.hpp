#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// Replaces each large separator of a finished order by the lightest one inside it, from the top down.
///
/// `parent` is a postordered tree, and `node_of` puts each vertex on one of its nodes, so that the nodes of
/// two neighbours are equal or one is an ancestor of the other. That holds afterwards too. Vertices move
/// to lower nodes, unless they are fixed.
void thin_separators(const GraphView& graph, const Buffer<Vertex>& parent, const VertexFlags& is_fixed,
                     Buffer<Vertex>& node_of);

}  // namespace terrace::detail
