#include "envelope/layout.hpp"

#include <algorithm>

namespace terrace::detail {

Layout measured(const GraphView& graph, Order order) {
  Rows rows(graph);
  rows.lay_out(order);
  Weight bandwidth = 0;
  std::int64_t gain_if_reversed = 0;
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const Rows::Range own = rows.of(vertex);
    const Rows::Range span = rows.around(vertex);
    bandwidth = std::max(bandwidth, own.last - span.first);
    gain_if_reversed +=
        std::int64_t{graph.weights[vertex]} * ((own.last - span.first) - (span.last - own.first));
  }
  if (gain_if_reversed > 0) std::reverse(order.begin(), order.end());
  return {std::move(order), bandwidth};
}

}  // namespace terrace::detail
