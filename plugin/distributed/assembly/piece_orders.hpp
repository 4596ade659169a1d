#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"
#include "levelnd/policy/presets.hpp"
#include "terrace/metrics.hpp"

namespace terrace::detail {

/// The ordered pieces, divided into subdomains whose inner order is final. The vertices between the
/// subdomains form the multisector, which has yet to be ordered.
struct PieceOrders {
  Buffer<Vertex> subdomains;  ///< By local vertex; kNoVertex in the multisector.
  /// By local vertex. In a subdomain, the vertex's first row counted from the start of the subdomain. In the
  /// multisector, its position in the order of its piece, or 0 if it lies in a top separator.
  Buffer<Vertex> places;
  Counts subdomain_weights;
  FactorSize factor;  ///< The counts for the subdomains' columns, if order_pieces was asked for them.
};

/// Gathers each uncut piece of the tree with its boundary on one rank, and orders it there. With `counts`,
/// also sets PieceOrders::factor. Collective.
PieceOrders order_pieces(const DistributedGraph& graph, const TopTree& tree, const Policy& policy,
                         const Options& options, Vertex subdomain_size, bool counts);

}  // namespace terrace::detail
