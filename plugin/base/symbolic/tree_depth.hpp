#pragma once

#include "terrace/permutation.hpp"

namespace terrace::detail {

/// Returns `order`, changed if needed so that its elimination tree is not much deeper than `most_depth`
/// supernodes. A long thin graph fills least when eliminated from one end, but its tree is then a single
/// chain. Such a chain is cut by a separator every `most_depth` levels, and those separators are ordered
/// last.
Permutation limit_depth(const Graph& graph, const Permutation& order, Vertex most_depth);

}  // namespace terrace::detail
