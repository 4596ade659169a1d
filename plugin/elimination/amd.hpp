#pragma once

#include "graph/graph_view.hpp"

namespace terrace::detail {

struct AmdOrder {
  VertexList order;
  /// Exact counting costs half as much again, so this says when it is needless: the flops are no fewer.
  double least_flops = 0;
};

/// SuiteSparse's AMD, or its CAMD if some vertices are `last`. With sorted rows, the order needs no more
/// flops than theirs for the matrix that the graph stands for, unless can_expand() is false.
AmdOrder amd_order_of(const GraphView& graph, const VertexFlags& last);

/// Whether the rows that the weights stand for are few enough to be written out.
bool can_expand(const GraphView& graph);

}  // namespace terrace::detail
