#pragma once

#include "base/symbolic/elimination_tree.hpp"

namespace terrace::detail {

/// A supernodal solver pays for each supernode, however small, and about half of them are lone columns:
/// leaves of the tree that have siblings. This moves each behind its parent, and so into that one's
/// supernode, where that adds fewer than `flops_per_supernode`. Subtrees stay contiguous.
///
/// It changes nothing if the factor, of about `flops`, is so sparse that solvers use no supernodes.
VertexList merge_singleton_supernodes(const GraphView& graph, EliminationTree tree, double flops,
                                      double flops_per_supernode);

}  // namespace terrace::detail
