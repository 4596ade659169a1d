#pragma once

#include "base/support/random.hpp"
#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"
#include "levelnd/policy/plans.hpp"

namespace terrace::detail {

struct TopEffort {
  Strategy strategy;
  Portions portions;
  Random random;
  int threads;
};

/// Cuts the graph in place, all pieces of one level at once, until each is small or resists. For
/// `first_nodes`, see GrowingTree. Collective.
TopTree cut_top(GraphShare& graph, Buffer<Vertex> first_nodes, const TopEffort& effort);

}  // namespace terrace::detail
