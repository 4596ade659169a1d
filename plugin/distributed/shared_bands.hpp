#pragma once

#include "distributed/growing_tree.hpp"
#include "distributed/shared_search.hpp"
#include "policy/plans.hpp"
#include "support/random.hpp"

namespace terrace::detail {

/// Refines the cuts of open pieces. The band around each separator goes to one rank, where the rest of each
/// side is one fixed vertex, and gets the trimming, moves and max flow that a whole piece would. A large band
/// goes to several ranks in tiles, twice, so that the second tiles cover the seams of the first.
struct SharedBands {
  const GraphShare& graph;
  SharedSearch& search;
  Buffer<Weight>& loads;  ///< By own vertex.
  Portions portions;
  Random random;
  int threads;

  /// Each piece comes with the weight of its separator in `cut`, and gets the whole of that. Collective.
  void refine(OpenPieces& pieces, Buffer<Side>& sides) const;
};

}  // namespace terrace::detail
