#pragma once

#include "terrace/permutation.hpp"

namespace terrace::detail {

/// `order`, or one whose elimination tree is not much deeper than `most_depth` supernodes. A long thin graph
/// is eliminated from one end, which gives the least fill, and a tree that is a single chain. That is cut at
/// intervals, and the cuts are moved to the end.
Permutation limit_depth(const Graph& graph, const Permutation& order, Vertex most_depth);

}  // namespace terrace::detail
