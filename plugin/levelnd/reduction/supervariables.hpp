#pragma once

#include <optional>

#include "base/graph/graph_view.hpp"
#include "base/graph/vertex_sets.hpp"

namespace terrace::detail {

/// A graph in which each supervariable (vertices with the same closed neighbourhood) is one weighted vertex.
struct CompressedGraph {
  LocalGraph graph;
  VertexSets members;

  /// Turns an order of supervariables into an order of the original vertices.
  [[nodiscard]] VertexList expand(VertexSpan order) const;
  /// The reverse of expand. A supervariable goes where its first member does, which never adds fill.
  [[nodiscard]] VertexList compress(VertexSpan order) const;
};

/// Returns nothing if too few vertices merge to pay for a second graph. Rows must be sorted. Vertices in
/// `last` are not merged.
std::optional<CompressedGraph> compress_graph(const GraphView& graph, const VertexFlags& last);

}  // namespace terrace::detail
