#pragma once

#include "distributed/shared_search.hpp"
#include "distributed/top_tree.hpp"

namespace terrace::detail {

/// Refines the cuts of open pieces. The band around each separator goes to one rank, where the rest of each
/// side is one fixed vertex, and gets the trimming, moves and max flow that a whole piece would.
struct SharedBands {
  const GraphShare& graph;
  SharedSearch& search;
  Buffer<Weight>& loads;  ///< By own vertex.
  double most_weight;     ///< Of a band, unless one level on each side is more.
  int threads;

  /// Each piece comes with the weight of its separator in `cut`, and gets the whole of that. Collective.
  void refine(OpenPieces& pieces, Buffer<Side>& sides) const;
};

}  // namespace terrace::detail
