#pragma once

#include "distributed/assembly/piece_orders.hpp"

namespace terrace::detail {

/// One rank's shares of the segments of the multisector. A segment is known by a hash of the parts that it
/// touches.
struct SegmentShares {
  /// The keys of segments have the highest bit, and those of parts are their numbers.
  using Key = std::uint64_t;
  static constexpr Key kIsSegment = Key{1} << 63U;

  struct Share {
    Key key;
    Vertex node;  ///< In the top tree.
    Vertex turn;  ///< The earliest of its members in that node.
    std::int64_t weight;
  };

  /// From a segment to one of its parts, or to a segment beside it that touches none of those.
  using Tie = std::pair<Key, Key>;

  std::vector<Share> shares;
  VertexSets members;  ///< By share, in rising order.
  std::vector<Tie> ties;
};

/// Collective.
SegmentShares find_segments(const GraphShare& graph, const TopTree& tree, const PieceOrders& orders);

}  // namespace terrace::detail
