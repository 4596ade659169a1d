#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"
#include "levelnd/policy/presets.hpp"
#include "terrace/metrics.hpp"

namespace terrace::detail {

/// The pieces, once ordered, fall into parts that keep their order. The vertices between the parts, which are
/// the multisector of the elimination tree, have yet to get theirs.
struct PieceOrders {
  Buffer<Vertex> parts;  ///< By local vertex; kNoVertex in the multisector.
  Buffer<Vertex>
      places;  ///< By local vertex: its first row in its part, or in the multisector its turn in its node.
  Counts part_weights;
  FactorSize factor;  ///< Of the parts' columns, if it was asked for.
};

/// Takes each piece that the top has left whole, with its halo, to one rank, and orders it there. Collective.
PieceOrders order_pieces(const GraphShare& graph, const TopTree& tree, const Policy& policy,
                         const Options& options, Vertex part_size, bool counts);

}  // namespace terrace::detail
