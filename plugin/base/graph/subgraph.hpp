#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// The graph on `vertices`, numbered in their order. `local` gives that number for each of them, and
/// kNoVertex for their other neighbours.
LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices, const Vertex* local,
                            int threads = 1);

/// The same, for a caller that has no such map at hand.
LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices);

/// Replaces each vertex v in `order` by names[v], as when mapping a subgraph's order back to the graph.
void translate(Span<Vertex> order, VertexSpan names);

/// The position of each of `size` vertices in `order`, or kNoVertex.
Buffer<Vertex> positions_in(VertexSpan order, Vertex size);

}  // namespace terrace::detail
