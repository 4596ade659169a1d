#pragma once

#include "base/support/random.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"

namespace terrace::detail {

/// Gathers open pieces, or their coarse graphs, each on one rank, which cuts it as a single process would.
struct GatheredCuts {
  const DistributedGraph& graph;
  // By own vertex.
  Buffer<Weight>& loads;
  std::vector<Distances>& searches;  ///< A piece has one for each of its sources. It may have none.
  Random random;
  int threads;

  /// Sets the `sides` of each piece and its `cut`, whose separator is 0 if there is none. Collective.
  void cut(OpenPieces& pieces, Buffer<Side>& sides) const;
};

}  // namespace terrace::detail
