#pragma once

#include "base/graph/graph_view.hpp"
#include "base/support/vertex_map.hpp"

namespace terrace::detail {

/// Some vertices of a graph, and after them one outer vertex for each label among their other neighbours.
struct LabelledSubgraph {
  Vertex inner_count = 0;
  LocalGraph graph;  ///< Its rows are sorted. The outer vertices weigh 1, and have no arcs among them.
  VertexList outer_labels;
};

/// Takes the rows of the inner vertices in turn.
class LabelledSubgraphBuilder {
 public:
  LabelledSubgraphBuilder(Vertex inner_count, Offset most_arcs);

  /// `code` is the number of an inner vertex, or the complement of a label.
  void add_arc(Vertex code) {
    if (code >= 0) {
      result_.graph.targets[arc_++] = code;
    } else {
      touch(~code);
    }
  }
  void end_row(Weight weight);

  LabelledSubgraph finish();

 private:
  void touch(Vertex label);

  LabelledSubgraph result_;
  Vertex row_ = 0;
  Offset arc_ = 0;
  VertexMap outer_numbers_;
  VertexList last_contact_;  ///< By outer vertex.
  VertexList contact_outers_;
  VertexList contact_rows_;
};

}  // namespace terrace::detail
