#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// How a graph differs from the one before it.
struct Changes {
  VertexList vertex_of_old;  ///< By old vertex: its new number, or kNoVertex if it has gone.
  /// The vertices that are new or have other neighbours or weights, in increasing order.
  VertexList touched;
  Vertex gone_count = 0;
  bool keeps_numbers = true;
  bool has_new_weights = false;

  [[nodiscard]] bool is_empty() const { return touched.empty() && gone_count == 0; }
};

/// Throws std::invalid_argument for a wrong map. See Reorderer::order.
Changes find_changes(const GraphView& old, const GraphView& graph, VertexSpan old_of_vertex);

/// Builds `old_of_vertex` by matching each vertex with the old vertex that starts at the same matrix row.
std::vector<Vertex> match_by_rows(const GraphView& old, const GraphView& graph);

}  // namespace terrace::detail
