#pragma once

#include "base/support/random.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"

namespace terrace::detail {

/// Gathers open pieces, or their coarse graphs, each on one rank, which cuts it as a single process would.
struct GatheredCuts {
  const DistributedGraph& graph;
  // The loads and the distances are indexed by own vertex.
  Buffer<Weight>& loads;
  std::vector<Distances>& searches;  ///< The distances from each source of a piece, if it has any.
  Random random;
  int threads;

  /// Sets the `sides` and the `cut` of each piece. `cut.separator` is 0 if no cut was found. Collective.
  void cut(OpenPieces& pieces, Buffer<Side>& sides) const;
};

}  // namespace terrace::detail
