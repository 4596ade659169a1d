#pragma once

#include "graph/graph_view.hpp"
#include "terrace/permutation.hpp"

namespace terrace::detail {

/// From the vertex at each position.
inline Permutation permutation_of(VertexSpan order) {
  return Permutation::from_old_of_new({order.begin(), order.end()});
}

/// Calls order() with an arena for its scratch memory.
template <class Order>
Permutation with_arena(const Graph& graph, const Order& order) {
  // A smaller graph is ordered in less time than a huge page takes to clear.
  constexpr Offset kLeastEdges = 10000;
  Arena arena;
  const ArenaScope scope(graph.edge_count() >= kLeastEdges ? &arena : nullptr);
  return order();
}

}  // namespace terrace::detail
