#pragma once

#include "base/symbolic/elimination_tree.hpp"

namespace terrace::detail {

/// An elimination tree cut into subdomains, which are its largest subtrees up to some size, and the
/// multisector above them.
struct TreeSubdomains {
  Buffer<Vertex> of_position;  ///< kNoVertex in the multisector and the boundary.
  /// Subdomain 0 may be empty. It holds the trees that touch no boundary, if `joins_loose_trees`; else only
  /// small ones.
  Vertex count = 1;
};

/// The vertices from `inner_count` on are a boundary.
TreeSubdomains cut_into_subdomains(const EliminationTree& tree, Vertex inner_count, Vertex subdomain_size,
                                   bool joins_loose_trees);

}  // namespace terrace::detail
