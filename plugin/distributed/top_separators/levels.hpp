#pragma once

#include "base/support/random.hpp"
#include "distributed/graph/search.hpp"
#include "distributed/top_separators/top_tree_builder.hpp"

namespace terrace::detail {

/// Searches and sweeps all open pieces at once. All calls are collective but the last.
class DistributedLevels {
 public:
  DistributedLevels(const DistributedGraph& graph, DistributedSearch& search, Random random)
      : graph_(graph), search_(search), random_(random) {}

  /// Searches from each piece's sources, and leaves in `pieces` those that are connected and not too long.
  /// Returns those that fell apart, with `sides` that no arc joins.
  OpenPieces search(const TopTree& tree, OpenPieces& pieces, Buffer<Side>& sides);

  /// By piece: its promising cuts.
  std::vector<std::vector<LevelCut>> evaluate(const OpenPieces& pieces, const Buffer<Weight>& loads);

  /// Leaves each side of each piece up to `counts` of its searches, by piece. Returns the sources of each
  /// side.
  std::vector<std::vector<Vertex>> pass_searches_down(const OpenPieces& pieces,
                                                      const std::vector<int>& counts,
                                                      const Buffer<Side>& sides);

  void assign_sides(const OpenPiece& piece, const LevelCut& cut, Buffer<Side>& sides) const;

  /// By source of each piece, and then by own vertex.
  std::vector<Distances>& distances() { return distances_; }

 private:
  /// What a search has shown of a piece.
  struct SearchResult {
    Extent extent;  ///< Of the reached vertices.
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
  std::vector<Distances>
      distances_;      ///< By slot, which is a source of each piece. The first ones are inherited.
  Distances nearest_;  ///< The least of those so far.
};

}  // namespace terrace::detail
