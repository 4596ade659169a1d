#pragma once

#include "base/graph/graph_view.hpp"
#include "levelnd/policy/facts.hpp"

namespace terrace::detail {

/// The vertices with many times the degree of most of their neighbours, in increasing order. They make every
/// search shallow and hide the shape of the rest. A row of a wide band or a dense block is no hub.
VertexList find_hubs(const GraphView& graph);

/// The same for one rank's share of a graph of this size. `degrees` are those of all vertices that the share
/// sees.
VertexList find_hubs(const GraphView& rows, const GraphFacts& whole, const Vertex* degrees);

/// Adds some of the hubs of a graph, or of a share of it, to its facts. `is_counted` covers all vertices that
/// it sees.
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
