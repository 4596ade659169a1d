#pragma once

#include "base/support/random.hpp"
#include "distributed/graph/search.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"
#include "levelnd/policy/distributed_rules.hpp"

namespace terrace::detail {

/// Some open pieces, with one cut for each.
struct CutSet {
  CutSet(OpenPieces& all, Buffer<Side>& their_sides) : sides(&their_sides) {
    for (OpenPiece& piece : all) pieces.push_back(&piece);
  }

  std::vector<OpenPiece*> pieces;
  Buffer<Side>* sides;  ///< By local vertex.
};

/// Refines the cuts of open pieces. The corridor around each separator is gathered on one rank, with the rest
/// of each side contracted to one fixed vertex. That rank applies the same trimming, vertex moves and max
/// flow as to a whole piece. A large corridor is divided into tiles for several ranks, and is refined twice,
/// so that the second set of tiles covers the seams of the first.
struct CorridorRefiner {
  const DistributedGraph& graph;
  DistributedSearch& search;
  Buffer<Weight>& loads;                    ///< By own vertex.
  const std::vector<Distances>& distances;  ///< See DistributedLevels::distances.
  SizeLimits size_limits;
  Random random;
  int threads;

  /// On entry a piece's `cut` needs only the weight of its separator. On return it also has the loads of the
  /// sides. Passing several rival sets of cuts for the same pieces keeps more ranks busy at once. Collective.
  void refine(std::vector<CutSet> sets) const;
};

}  // namespace terrace::detail
