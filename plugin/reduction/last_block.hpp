#pragma once

#include <optional>

#include "graph/graph_view.hpp"
#include "graph/vertex_sets.hpp"

namespace terrace::detail {

/// Throws std::invalid_argument for a vertex out of range.
void check_last(Vertex size, VertexSpan last);

/// The vertices of Options::last and the others, each in increasing order.
struct LastBlock {
  /// Throws as check_last does. Repeats do no harm.
  LastBlock(Vertex size, VertexSpan last);

  VertexFlags is_member;
  VertexList members;
  VertexList others;
};

/// The cliques that eliminating the other vertices leaves in the block: one for each of their components.
VertexSets schur_cliques(const GraphView& graph, const LastBlock& block);

/// The graph of the Schur complement, on the members in their order; nothing if it is far from sparse.
std::optional<Graph> schur_graph(const GraphView& graph, const LastBlock& block, const VertexSets& cliques);

}  // namespace terrace::detail
