#pragma once

#include "envelope/by_components.hpp"

namespace terrace::detail {

/// The first and last row of each vertex when a graph is laid out in some order.
class Rows {
 public:
  struct Range {
    Weight first;
    Weight last;
  };

  explicit Rows(const GraphView& graph) : graph_(graph), ranges_(graph.size) {}

  void lay_out(VertexSpan order) {
    Weight next = 0;
    for (const Vertex vertex : order) {
      ranges_[vertex].first = next;
      next += graph_.weights[vertex];
      ranges_[vertex].last = next - 1;
    }
  }

  [[nodiscard]] Range of(Vertex vertex) const { return ranges_[vertex]; }

  /// The rows that a vertex and its neighbours span.
  [[nodiscard]] Range around(Vertex vertex) const {
    Range span = ranges_[vertex];
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      span.first = std::min(span.first, ranges_[neighbor].first);
      span.last = std::max(span.last, ranges_[neighbor].last);
    }
    return span;
  }

 private:
  GraphView graph_;
  Buffer<Range> ranges_;
};

/// An order with its bandwidth, weights counted.
struct Layout {
  Order order;
  Weight bandwidth = 0;
};

/// Measures the bandwidth of `order`, and reverses the order if that lowers its profile.
Layout measured(const GraphView& graph, Order order);

}  // namespace terrace::detail
