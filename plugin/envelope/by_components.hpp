#pragma once

#include "base/levels/peripheral.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// An order of all vertices of a graph.
using Order = Buffer<Vertex>;

/// An order, and an upper bound on the figure that the method minimises: the bandwidth or the profile.
struct Scored {
  static constexpr std::int64_t kUnknown = std::numeric_limits<std::int64_t>::max();
  Order order;
  std::int64_t figure = kUnknown;
};

struct EnvelopeMethod {
  /// Orders a connected graph of at least three vertices, whose rows are sorted by degree.
  Scored (*order_component)(const GraphView& graph, const Endpoints& ends, const Options& options);
  std::int64_t Envelope::*figure;  ///< The figure that the method minimises.
  bool reads_often;  ///< The method makes so many passes that renumbering a scattered graph first saves time.
  bool tries_plain_rcm;
};

/// Orders each component by `method`, from a pseudo-peripheral pair, and concatenates the orders.
Scored order_components(const GraphView& graph, const Options& options, const EnvelopeMethod& method);

/// Like order_components, but it respects Options::last and is never worse than the graph's given order.
Permutation order_by_components(const Graph& graph, const Options& options, const EnvelopeMethod& method);

}  // namespace terrace::detail
