#pragma once

#include "base/support/random.hpp"
#include "distributed/graph/search.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"

namespace terrace::detail {

/// Finds the level-set cuts of all open pieces at once. All calls but the last two are collective.
class DistributedLevels {
 public:
  DistributedLevels(const DistributedGraph& graph, DistributedSearch& search, Random random)
      : graph_(graph), search_(search), random_(random) {}

  /// Searches from each piece's sources, and keeps in `pieces` those that are connected and within the depth
  /// limit. Returns the disconnected pieces, and divides each of them into two `sides` that no arc joins.
  OpenPieces search(const TopTree& tree, OpenPieces& pieces, Buffer<Side>& sides);

  /// Returns the promising level-set cuts of each piece.
  std::vector<std::vector<LevelCut>> evaluate(const OpenPieces& pieces, const Buffer<Weight>& loads);

  /// Lets each side of piece i inherit up to `counts[i]` of the piece's searches. Returns the sources of
  /// those searches, for the black and then the white side of each piece.
  std::vector<std::vector<Vertex>> pass_searches_down(const OpenPieces& pieces,
                                                      const std::vector<int>& counts,
                                                      const Buffer<Side>& sides);

  void assign_sides(const OpenPiece& piece, const LevelCut& cut, Buffer<Side>& sides) const;

  /// distances()[slot][vertex] is the distance of an own vertex from `sources[slot]` of its piece.
  std::vector<Distances>& distances() { return distances_; }

 private:
  /// What a search has shown of a piece.
  struct SearchResult {
    Extent extent;  ///< The least and greatest distance of a reached vertex.
    std::int64_t reached;
    Vertex next_source;
  };

  std::vector<Vertex> random_sources(const TopTree& tree, const OpenPieces& pieces) const;
  std::vector<SearchResult> sum_up_search(const OpenPieces& pieces, int slot);
  void search_from(const OpenPieces& pieces, int slot, Vertex deepest);
  void set_unreached_aside(OpenPiece& piece, Vertex reached);
  void move_slots(const OpenPiece& piece, const std::array<std::vector<int>, 2>& kept,
                  const Buffer<Side>& sides);
  void split_disconnected(const OpenPieces& disconnected, const std::vector<bool>& is_fragmented,
                          Buffer<Side>& sides) const;

  const DistributedGraph& graph_;
  DistributedSearch& search_;
  Random random_;
  std::vector<Distances> distances_;  ///< See distances(). The inherited searches take the first slots.
  Distances nearest_;                 ///< The distance of each own vertex from the nearest source so far.
};

}  // namespace terrace::detail
