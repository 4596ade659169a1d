#pragma once

#include "base/support/random.hpp"
#include "distributed/graph/search.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"
#include "levelnd/policy/distributed_rules.hpp"

namespace terrace::detail {

/// One cut for each of some open pieces.
struct CutSet {
  CutSet(OpenPieces& all, Buffer<Side>& their_sides) : sides(&their_sides) {
    for (OpenPiece& piece : all) pieces.push_back(&piece);
  }

  std::vector<OpenPiece*> pieces;
  Buffer<Side>* sides;  ///< By local vertex.
};

/// Refines the cuts of open pieces. The corridor around each separator goes to one rank, where the rest of
/// each side is one fixed vertex, and gets the trimming, moves and max flow that a whole piece would. A large
/// corridor goes to several ranks in tiles, twice, so that the second tiles cover the seams of the first.
struct CorridorRefiner {
  const DistributedGraph& graph;
  DistributedSearch& search;
  Buffer<Weight>& loads;                    ///< By own vertex.
  const std::vector<Distances>& distances;  ///< See DistributedLevels::distances.
  SizeLimits size_limits;
  Random random;
  int threads;

  /// Each piece comes with the weight of its separator in `cut`, and gets the whole of that. Rival
  /// sets of cuts for the same pieces keep more ranks busy at once. Collective.
  void refine(std::vector<CutSet> sets) const;
};

}  // namespace terrace::detail
