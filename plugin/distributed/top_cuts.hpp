#pragma once

#include "distributed/top_tree.hpp"

namespace terrace::detail {

struct TopEffort {
  const Strategy& strategy;
  Vertex largest_piece;  ///< Larger ones are cut in place.
  Random random;
  int threads;
};

/// Cuts the open pieces in place, all of one level at once, until each is small or resists. Collective.
void cut_top(const GraphShare& graph, TopTree& tree, const TopEffort& effort);

}  // namespace terrace::detail
