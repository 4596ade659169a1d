#pragma once

#include <optional>

#include "base/graph/graph_view.hpp"
#include "base/graph/last_block.hpp"
#include "base/graph/vertex_sets.hpp"

namespace terrace::detail {

/// The cliques that eliminating the other vertices leaves in the block: one for each of their components.
VertexSets schur_cliques(const GraphView& graph, const LastBlock& block);

/// The graph of the Schur complement, on the members in their order; nothing if it is far from sparse.
std::optional<Graph> schur_graph(const GraphView& graph, const LastBlock& block, const VertexSets& cliques);

}  // namespace terrace::detail
