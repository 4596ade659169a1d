#pragma once

#include "base/support/random.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"

namespace terrace::detail {

/// Finds multilevel cuts, for open pieces that level sets may cut badly. The pieces are contracted across the
/// ranks until each fits on one rank, and that rank cuts the coarse graph.
struct DistributedCoarsening {
  Vertex largest_gathered;  ///< The most vertices of a coarse piece that one rank should cut.
  Random random;
  int threads;

  /// Sets the `sides` of each piece, and `cut.separator` to the separator's weight, or to 0 if no cut was
  /// found. The separator is several vertices thick. Collective.
  void cut(const DistributedGraph& graph, const Buffer<Weight>& loads, OpenPieces& pieces,
           Buffer<Side>& sides) const;
};

}  // namespace terrace::detail
