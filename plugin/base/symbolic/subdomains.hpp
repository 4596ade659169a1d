#pragma once

#include "base/symbolic/elimination_tree.hpp"

namespace terrace::detail {

/// An elimination tree cut into parts, which are its largest subtrees up to some size, and the multisector
/// above them.
struct TreeParts {
  Buffer<Vertex> of_position;  ///< kNoVertex in the multisector and the halo.
  /// Part 0 may be empty. It holds the trees that touch no halo, if `joins_loose_trees`; else only small
  /// ones.
  Vertex count = 1;
};

/// The vertices from `inner_count` on are a halo.
TreeParts cut_into_parts(const EliminationTree& tree, Vertex inner_count, Vertex part_size,
                         bool joins_loose_trees);

}  // namespace terrace::detail
