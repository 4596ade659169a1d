#pragma once

#include "graph/graph_view.hpp"

namespace terrace::detail {

/// The vertices with many times the degree of most of their neighbours, in increasing order. They make every
/// search shallow and hide the shape of the rest. A row of a wide band or a dense block is no hub.
VertexList find_hubs(const GraphView& graph);

/// Whether a vertex has so many neighbours that it meets nearly every piece. AMD sets such rows aside too.
bool is_dense_row(const GraphView& graph, Vertex vertex);

Offset arcs_of(const GraphView& graph, VertexSpan vertices);

}  // namespace terrace::detail
