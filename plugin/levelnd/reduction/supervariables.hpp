#pragma once

#include <optional>

#include "base/graph/graph_view.hpp"
#include "base/graph/vertex_sets.hpp"

namespace terrace::detail {

/// A graph in which each class of twins (vertices with one closed neighbourhood) is one vertex.
struct CompressedGraph {
  LocalGraph graph;
  VertexSets members;

  /// Turns an order of classes into an order of the original vertices.
  [[nodiscard]] VertexList expand(VertexSpan order) const;
  /// The other way. A class goes where its first member does, which never adds fill.
  [[nodiscard]] VertexList compress(VertexSpan order) const;
};

/// Gives nothing when too few vertices have twins to pay for a second graph.
/// Rows must be sorted. Vertices in `last` stay on their own.
std::optional<CompressedGraph> compress_graph(const GraphView& graph, const VertexFlags& last);

}  // namespace terrace::detail
