#pragma once

#include "base/graph/graph_view.hpp"
#include "base/support/vertex_map.hpp"

namespace terrace::detail {

/// A subgraph (the inner vertices), followed by outer vertices that stand for its neighbours in the rest of
/// the graph. Each such neighbour has a label, and those with the same label become one outer vertex.
struct LabelledSubgraph {
  Vertex inner_count = 0;
  LocalGraph graph;  ///< Its rows are sorted. The outer vertices weigh 1, and have no arcs among them.
  VertexList outer_labels;
};

/// Builds a LabelledSubgraph from the rows of the inner vertices, which are given in order.
class LabelledSubgraphBuilder {
 public:
  LabelledSubgraphBuilder(Vertex inner_count, Offset most_arcs);

  /// `code` is the number of an inner vertex, or the bitwise complement of a label.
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
  VertexList last_contact_;  ///< By outer vertex: the last row that touched it.
  VertexList contact_outers_;
  VertexList contact_rows_;
};

}  // namespace terrace::detail
