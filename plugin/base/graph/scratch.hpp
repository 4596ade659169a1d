#pragma once

#include "base/graph/graph_view.hpp"
#include "base/support/assertion.hpp"
#include "base/support/large_array.hpp"
#include "terrace/permutation.hpp"

namespace terrace::detail {

/// `order` holds the vertex at each position.
inline Permutation permutation_of(VertexSpan order) {
  std::vector<Vertex> old_of_new = large_array(order.size(), kNoVertex);
  std::copy(order.begin(), order.end(), old_of_new.begin());
  return Permutation::from_old_of_new(std::move(old_of_new));
}

/// Calls order() with an arena for its scratch memory.
template <class Order>
Permutation with_arena(const Graph& graph, const Order& order) {
  // A smaller graph is ordered in less time than the system takes to clear one huge page of an arena. Builds
  // with assertions always use an arena, so that the tests exercise it.
  constexpr Offset kLeastEdges = 10000;
  const ScratchScope scope(graph.edge_count() >= kLeastEdges || kChecksInvariants);
  return order();
}

}  // namespace terrace::detail
