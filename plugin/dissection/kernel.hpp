#pragma once

#include <optional>

#include "graph/reductions.hpp"
#include "graph/twins.hpp"

namespace terrace::detail {

struct CostedOrder {
  VertexList order;
  double flops = 0;
};

/// The part of a graph that is worth dissecting: twins are merged, low-degree vertices eliminated and
/// dense rows set aside. It is numbered breadth first, so that neighbours lie close in memory.
class Kernel {
 public:
  /// The vertices in `last` are not to be ordered, only to be seen.
  Kernel(const GraphView& graph, VertexFlags last);

  /// The vertices to order, followed by those that must come last.
  [[nodiscard]] GraphView graph() const { return sparse_graph_.view(); }
  [[nodiscard]] Vertex free_count() const { return free_count_; }

  /// Makes an order of the free vertices one of the whole graph, with contiguous subtrees and exact
  /// flops. The kernel is used up.
  CostedOrder expand(CostedOrder inner);

 private:
  void set_dense_rows_aside(const GraphView& graph, const VertexFlags& last);

  std::optional<TwinQuotient> twins_;
  GraphView compressed_;
  std::optional<Reduction> reduction_;
  VertexList sparse_;
  VertexList aside_;  ///< The dense rows, then those that must come last.
  LocalGraph sparse_graph_;
  Vertex free_count_ = 0;
};

}  // namespace terrace::detail
