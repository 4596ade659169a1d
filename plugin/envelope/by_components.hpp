#pragma once

#include "base/levels/peripheral.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// An order of all vertices of a graph.
using Order = Buffer<Vertex>;

/// An order, and at least its figure: its bandwidth or its profile.
struct Scored {
  static constexpr std::int64_t kUnknown = std::numeric_limits<std::int64_t>::max();
  Order order;
  std::int64_t figure = kUnknown;
};

struct BandMethod {
  /// Orders a connected graph of at least three vertices, whose rows are sorted by degree.
  Scored (*order_component)(const GraphView& graph, const Endpoints& ends, const Options& options);
  std::int64_t Envelope::*figure;  ///< What it lowers.
  bool reads_often;                ///< So that renumbering a scattered graph first saves time.
  bool tries_plain_rcm;
};

/// Finds a pseudo-peripheral pair in each component, has it ordered, and puts the orders end to end.
Scored order_components(const GraphView& graph, const Options& options, const BandMethod& method);

/// The same with Options::last, and never worse than the order in which the graph is given.
Permutation order_by_components(const Graph& graph, const Options& options, const BandMethod& method);

}  // namespace terrace::detail
