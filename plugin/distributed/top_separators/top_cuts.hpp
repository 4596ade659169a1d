#pragma once

#include "base/support/random.hpp"
#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"
#include "levelnd/policy/distributed_rules.hpp"

namespace terrace::detail {

struct TopSettings {
  Strategy strategy;
  SizeLimits size_limits;
  Random random;
  int threads;
};

/// Cuts the graph across the ranks, all pieces of one level at once, until each piece is small or has no
/// useful cut. For `first_nodes`, see TopTreeBuilder. Collective.
TopTree find_top_separators(DistributedGraph& graph, Buffer<Vertex> first_nodes, const TopSettings& effort);

}  // namespace terrace::detail
