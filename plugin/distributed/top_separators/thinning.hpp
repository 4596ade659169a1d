#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"

namespace terrace::detail {

/// Replaces each separator of the tree by the lightest one inside it, level by level from the top. What it
/// releases joins the node below, and so the next separator to be thinned. Collective.
void thin_top_separators(const DistributedGraph& graph, int threads, TopTree& tree);

}  // namespace terrace::detail
