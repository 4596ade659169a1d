#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"

namespace terrace::detail {

/// Replaces each separator of the tree by its lightest subset that still separates, level by level from the
/// top. A released vertex joins the child node on its side, whose separator is thinned next. Collective.
void thin_top_separators(const DistributedGraph& graph, int threads, TopTree& tree);

}  // namespace terrace::detail
