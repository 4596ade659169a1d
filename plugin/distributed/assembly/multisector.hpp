#pragma once

#include "distributed/assembly/piece_orders.hpp"
#include "levelnd/elimination/merge_tree.hpp"

namespace terrace::detail {

/// Anneals the order of the multisector on the first few ranks, where each subdomain and each segment is one
/// vertex. Turns the `places` of the own vertices into their first new rows. Collective.
void order_multisector(const DistributedGraph& graph, const TopTree& tree, AnnealingEffort effort,
                       PieceOrders& orders);

/// Its columns in that order. Rank 0 needs all its vertices for this. Collective.
FactorSize measure_multisector(const DistributedGraph& graph, PieceOrders& orders);

}  // namespace terrace::detail
