#pragma once

#include "base/support/random.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"

namespace terrace::detail {

/// Cuts open pieces where distances say little. They are contracted in place until one rank can hold each,
/// and that rank gives it a multilevel cut.
struct SharedCoarsening {
  Vertex largest_gathered;  ///< In vertices.
  Random random;
  int threads;

  /// Sets the `sides` of each piece, and the weight in its `cut`, which is 0 if there is none. The separator
  /// is several vertices thick. Collective.
  void cut(const GraphShare& graph, const Buffer<Weight>& loads, OpenPieces& pieces,
           Buffer<Side>& sides) const;
};

}  // namespace terrace::detail
