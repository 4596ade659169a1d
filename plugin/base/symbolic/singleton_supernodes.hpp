#pragma once

#include "base/symbolic/elimination_tree.hpp"

namespace terrace::detail {

/// A supernodal solver pays for each supernode, however small, and about half of them are singletons: leaves
/// of the elimination tree that have siblings. This moves each such leaf just after its parent, and so into
/// the parent's supernode, if that adds fewer flops than `flops_per_supernode`. Subtrees stay contiguous.
///
/// `flops` estimates those of the factor. Nothing moves if it is so sparse that solvers use no supernodes.
VertexList merge_singleton_supernodes(const GraphView& graph, EliminationTree tree, double flops,
                                      double flops_per_supernode);

}  // namespace terrace::detail
