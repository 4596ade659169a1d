#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

/// How a graph differs from the one before it.
struct Changes {
  VertexList vertex_of_old;  ///< kNoVertex for one that has gone.
  VertexList touched;        ///< New, or with other neighbours or another weight. In increasing order.
  Vertex gone_count = 0;
  bool keeps_numbers = true;
  bool has_new_weights = false;

  [[nodiscard]] bool is_empty() const { return touched.empty() && gone_count == 0; }
};

/// Throws std::invalid_argument for a wrong map. See Reorderer::order.
Changes find_changes(const GraphView& old, const GraphView& graph, VertexSpan old_of_vertex);

/// The map in which a vertex is the old one that starts at the same row.
std::vector<Vertex> match_by_rows(const GraphView& old, const GraphView& graph);

}  // namespace terrace::detail
