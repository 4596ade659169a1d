#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

struct AmdOrder {
  VertexList order;
  /// Exact counting costs half as much again, so this says when it is needless: the flops are no fewer.
  double least_flops = 0;
  double estimated_flops =
      0;  ///< AMD's own count, which is a little high. It is 0 for weighted or `last` vertices.
};

/// SuiteSparse's AMD, or its CAMD if some vertices are `last`. With sorted rows, the order needs no more
/// flops than theirs for the matrix that the graph stands for, unless its rows are too many to write out.
AmdOrder amd_order_of(const GraphView& graph, const VertexFlags& last);

}  // namespace terrace::detail
