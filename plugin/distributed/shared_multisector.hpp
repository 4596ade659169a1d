#pragma once

#include "distributed/piece_orders.hpp"
#include "elimination/merge_tree.hpp"

namespace terrace::detail {

/// Anneals the order of the multisector on rank 0, where each part is one vertex, and turns the `places` of
/// the own vertices into their first new rows. If it `counts`, it completes the factor. Collective.
void order_multisector(const GraphShare& graph, const TopTree& tree, const AnnealingEffort& effort,
                       bool counts, PieceOrders& orders);

}  // namespace terrace::detail
