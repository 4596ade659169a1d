#pragma once

#include "base/graph/graph_view.hpp"

namespace terrace::detail {

struct AmdOrder {
  VertexList order;
  /// A lower bound on the flops of `order`. It often saves an exact count, which takes half of AMD's time.
  double least_flops = 0;
  /// AMD's own count, which is a little high. It is 0 if vertices have weights, or CAMD was used.
  double estimated_flops = 0;
};

/// Orders by SuiteSparse's AMD, or by CAMD if some vertices are `last`. A vertex of weight w is expanded into
/// w matrix rows, unless that takes too much memory. If the graph is expanded or unweighted, and its rows are
/// sorted, the order needs no more flops than AMD's or CAMD's order of the matrix itself.
AmdOrder amd_order_of(const GraphView& graph, const VertexFlags& last);

}  // namespace terrace::detail
