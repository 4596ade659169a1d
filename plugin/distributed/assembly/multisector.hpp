#pragma once

#include "distributed/assembly/piece_orders.hpp"
#include "levelnd/elimination/merge_tree.hpp"

namespace terrace::detail {

/// Anneals the order of the multisector on the first few ranks, with each subdomain and each segment as one
/// vertex. Afterwards `orders.places` holds the first row of each own vertex in the new order. Collective.
void order_multisector(const DistributedGraph& graph, const TopTree& tree, AnnealingEffort effort,
                       PieceOrders& orders);

/// Gathers the ordered multisector on rank 0, and counts its columns of the factor. Collective.
FactorSize measure_multisector(const DistributedGraph& graph, PieceOrders& orders);

}  // namespace terrace::detail
