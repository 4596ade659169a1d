#pragma once

#include "distributed/assembly/piece_orders.hpp"

namespace terrace::detail {

/// One rank's fragments of the segments of the multisector. A fragment is the vertices of one segment that
/// one rank owns. The key of a segment is a hash of the subdomains that it touches.
struct LocalSegments {
  /// The key of a segment has its highest bit set. The key of a subdomain is the subdomain's number.
  using Key = std::uint64_t;
  static constexpr Key kIsSegment = Key{1} << 63U;

  struct Fragment {
    Key key;
    Vertex node;  ///< The node of the top tree that holds the segment.
    Vertex turn;  ///< The least PieceOrders::places of its members.
    std::int64_t weight;
  };

  /// An arc from a segment to a subdomain that it touches, or to an adjacent segment with none in common.
  using Arc = std::pair<Key, Key>;

  std::vector<Fragment> fragments;
  VertexSets members;  ///< The own vertices of each fragment, in increasing order.
  std::vector<Arc> arcs;
};

/// Collective.
LocalSegments find_segments(const DistributedGraph& graph, const TopTree& tree, const PieceOrders& orders);

}  // namespace terrace::detail
