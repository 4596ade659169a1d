#pragma once

#include <algorithm>
#include <numeric>

#include "base/support/buffer.hpp"
#include "terrace/graph.hpp"

namespace terrace::detail {

/// What the algorithms read: a symmetric graph without loops or duplicates, whose rows may be unsorted.
struct GraphView {
  Vertex size = 0;
  const Offset* offsets = nullptr;
  const Vertex* targets = nullptr;
  const Weight* weights = nullptr;

  [[nodiscard]] VertexSpan neighbors(Vertex vertex) const {
    return {targets + offsets[vertex], targets + offsets[vertex + 1]};
  }
  [[nodiscard]] Vertex degree(Vertex vertex) const {
    return static_cast<Vertex>(offsets[vertex + 1] - offsets[vertex]);
  }
  [[nodiscard]] Offset arc_count() const { return size == 0 ? 0 : offsets[size]; }
  [[nodiscard]] Weight total_weight() const { return std::accumulate(weights, weights + size, Weight{0}); }
  [[nodiscard]] Vertex largest_degree() const {
    Vertex largest = 0;
    for (Vertex vertex = 0; vertex < size; ++vertex) largest = std::max(largest, degree(vertex));
    return largest;
  }
};

template <class Visit>
void for_vertex_and_neighbors(const GraphView& graph, Vertex vertex, const Visit& visit) {
  visit(vertex);
  for (const Vertex neighbor : graph.neighbors(vertex)) visit(neighbor);
}

inline GraphView view_of(const Graph& graph) {
  return {graph.size(), graph.offsets().data(), graph.neighbors().data(), graph.weights().data()};
}

/// Storage for a graph that an algorithm derives from another.
struct LocalGraph {
  Buffer<Offset> offsets;
  Buffer<Vertex> targets;
  Buffer<Weight> weights;

  LocalGraph() = default;
  /// Uninitialised room for `size` vertices and `arcs` arcs, plus a spare arc for branch-free filters.
  LocalGraph(Vertex size, Offset arcs) : offsets(size + Offset{1}), targets(arcs + 1), weights(size) {
    offsets[0] = 0;
  }

  [[nodiscard]] Vertex size() const { return count_of(weights); }
  [[nodiscard]] GraphView view() const { return {size(), offsets.data(), targets.data(), weights.data()}; }
};

}  // namespace terrace::detail
