#pragma once

#include "base/support/random.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"

namespace terrace::detail {

/// Cuts open pieces where distances say little. They are contracted across the ranks until one rank can hold
/// each, and that rank gives it a multilevel cut.
struct DistributedCoarsening {
  Vertex largest_gathered;  ///< In vertices.
  Random random;
  int threads;

  /// Sets the `sides` of each piece, and the weight in its `cut`, which is 0 if there is none. The separator
  /// is several vertices thick. Collective.
  void cut(const DistributedGraph& graph, const Buffer<Weight>& loads, OpenPieces& pieces,
           Buffer<Side>& sides) const;
};

}  // namespace terrace::detail
