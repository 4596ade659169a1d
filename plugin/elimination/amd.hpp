#pragma once

#include "graph/graph_view.hpp"

namespace terrace::detail {

struct AmdOrder {
  VertexList order;
  /// AMD's own count, which ignores weights: exact or slightly high, and far too high with dense rows.
  double flops_estimate = 0;
  bool has_dense_rows = false;
};

/// SuiteSparse's approximate minimum degree. On sorted rows this is the order that amd_order gives.
AmdOrder amd_order_of(const GraphView& graph);

}  // namespace terrace::detail
