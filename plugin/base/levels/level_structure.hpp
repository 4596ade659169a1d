#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// The vertices of one component by their distance from a root, or from a set of them.
///
/// Where each row of the graph is sorted by degree, `order` is the Cuthill-McKee order.
struct LevelStructure {
  Buffer<Vertex> order;
  Buffer<Vertex> distance;  ///< By vertex; kUnreached outside the component.
  Vertex bandwidth = 0;  ///< The bandwidth of `order`, ignoring weights. With several roots, an upper bound.

  LevelStructure() = default;
  LevelStructure(const GraphView& graph, VertexSpan roots);
  LevelStructure(const GraphView& graph, Vertex root) : LevelStructure(graph, {&root, &root + 1}) {}

  [[nodiscard]] Vertex root() const { return order.front(); }
  [[nodiscard]] Vertex eccentricity() const { return distance[order.back()]; }
  [[nodiscard]] VertexSpan last_level() const;
};

/// The first vertex of least degree in a list that is not empty.
Vertex least_degree_vertex(const GraphView& graph, VertexSpan vertices);

}  // namespace terrace::detail
