#pragma once

#include "base/graph/graph_view.hpp"
#include "levelnd/policy/facts.hpp"

namespace terrace::detail {

/// The vertices with many times the degree of most of their neighbours, in increasing order. They make every
/// search shallow and hide the shape of the rest. A row of a wide band or a dense block is no hub.
VertexList find_hubs(const GraphView& graph);

/// The same for the `rows` that one rank owns of the graph `whole`. `degrees` covers its ghosts too.
VertexList find_hubs(const GraphView& rows, const GraphFacts& whole, const Vertex* degrees);

/// Adds to `facts` those `hubs` that are flagged in `is_counted`. If `rows` holds only one rank's rows,
/// `is_counted` must cover its ghosts too.
void count_hubs(const GraphView& rows, VertexSpan hubs, const std::uint8_t* is_counted, GraphFacts& facts);

inline bool is_in_chain(const GraphView& rows, Vertex vertex) {
  return rows.degree(vertex) == 1 || rows.degree(vertex) == 2;
}
Vertex count_chain_vertices(const GraphView& rows);

inline double chain_share(const GraphView& graph) {
  return 1.0 * count_chain_vertices(graph) / std::max(1, graph.size);
}

/// Whether all its neighbours have several times its degree. No two satellites are neighbours.
bool is_satellite(const GraphView& graph, Vertex vertex);

}  // namespace terrace::detail
