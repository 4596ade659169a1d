// Predicates for use in TERRACE_ASSERT.
#pragma once

#include "base/graph/graph_view.hpp"
#include "base/support/assertion.hpp"
#include "base/support/random.hpp"

namespace terrace::detail {

/// Whether `graph` is symmetric and has no loops or duplicate arcs, as a GraphView promises.
inline bool is_simple_and_symmetric(const GraphView& graph) {
  std::uint64_t forward = 0;
  std::uint64_t backward = 0;
  std::vector<Vertex> seen_from(graph.size, kNoVertex);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      if (neighbor == vertex || std::exchange(seen_from.at(neighbor), vertex) == vertex) return false;
      forward += scramble(scramble(vertex) + neighbor);
      backward += scramble(scramble(neighbor) + vertex);
    }
  }
  return forward == backward;
}

inline bool has_sorted_rows(const GraphView& graph) {
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    if (!std::is_sorted(graph.neighbors(vertex).begin(), graph.neighbors(vertex).end())) return false;
  }
  return true;
}

/// Whether `order` holds each of 0 .. size - 1 once.
inline bool is_order_of(Vertex size, VertexSpan order) {
  std::vector<bool> is_seen(size);
  for (const Vertex vertex : order) {
    if (vertex < 0 || vertex >= size || is_seen[vertex]) return false;
    is_seen[vertex] = true;
  }
  return count_of(order) == size;
}

}  // namespace terrace::detail
