#pragma once

#include "base/graph/graph_view.hpp"
#include "base/support/parallel.hpp"

namespace terrace::detail {

/// The graph on `vertices`, numbered in their order. `local` gives that number for each of them, and
/// kNoVertex for their other neighbours.
LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices, const Vertex* local);

/// The same, for a caller that has no such map at hand.
LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices);

/// Moves rows together whose arcs were written slice by slice, from `starts` on. offsets[row + 1] is where a
/// row ends, before and after.
void close_gaps(const Slices& slices, const std::vector<Offset>& starts, Offset* offsets, Vertex* targets);

/// Replaces each vertex v in `order` by names[v], as when mapping a subgraph's order back to the graph.
void translate(Span<Vertex> order, VertexSpan names);

/// The position of each of `size` vertices in `order`, or kNoVertex.
Buffer<Vertex> positions_in(VertexSpan order, Vertex size);

}  // namespace terrace::detail
