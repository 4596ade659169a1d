#pragma once

#include "base/symbolic/elimination_tree.hpp"

namespace terrace::detail {

/// An elimination tree cut into subdomains, which are its largest subtrees up to some size, and the
/// multisector above them.
struct TreeSubdomains {
  Buffer<Vertex> of_position;  ///< kNoVertex in the multisector and the boundary.
  /// Subdomain 0, which may be empty, collects the whole trees that touch no boundary: all of them if
  /// `joins_unbounded_trees`, and otherwise only those of at most `subdomain_size` vertices.
  Vertex count = 1;
};

/// The vertices from `inner_count` on are a boundary.
TreeSubdomains cut_into_subdomains(const EliminationTree& tree, Vertex inner_count, Vertex subdomain_size,
                                   bool joins_unbounded_trees);

}  // namespace terrace::detail
