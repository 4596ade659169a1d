#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"
#include "levelnd/policy/presets.hpp"
#include "terrace/metrics.hpp"

namespace terrace::detail {

/// The pieces, once ordered, fall into subdomains that keep their order. The vertices between the subdomains,
/// which are the multisector of the elimination tree, have yet to get theirs.
struct PieceOrders {
  Buffer<Vertex> subdomains;  ///< By local vertex; kNoVertex in the multisector.
  Buffer<Vertex> places;  ///< By local vertex: its first row in its subdomain, or in the multisector its turn
                          ///< in its node.
  Counts subdomain_weights;
  FactorSize factor;  ///< Of the subdomains' columns, if it was asked for.
};

/// Takes each piece that the top has left whole, with its boundary, to one rank, and orders it there.
/// Collective.
PieceOrders order_pieces(const DistributedGraph& graph, const TopTree& tree, const Policy& policy,
                         const Options& options, Vertex subdomain_size, bool counts);

}  // namespace terrace::detail
