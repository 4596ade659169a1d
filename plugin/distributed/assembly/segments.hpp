#pragma once

#include "distributed/assembly/piece_orders.hpp"

namespace terrace::detail {

/// One rank's fragments of the segments of the multisector. A segment is known by a hash of the subdomains
/// that it touches.
struct LocalSegments {
  /// The keys of segments have the highest bit, and those of subdomains are their numbers.
  using Key = std::uint64_t;
  static constexpr Key kIsSegment = Key{1} << 63U;

  struct Fragment {
    Key key;
    Vertex node;  ///< In the top tree.
    Vertex turn;  ///< The earliest of its members in that node.
    std::int64_t weight;
  };

  /// From a segment to one of its subdomains, or to a segment beside it that touches none of those.
  using Arc = std::pair<Key, Key>;

  std::vector<Fragment> fragments;
  VertexSets members;  ///< By fragment, in rising order.
  std::vector<Arc> arcs;
};

/// Collective.
LocalSegments find_segments(const DistributedGraph& graph, const TopTree& tree, const PieceOrders& orders);

}  // namespace terrace::detail
