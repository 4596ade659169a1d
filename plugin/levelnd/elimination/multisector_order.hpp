#pragma once

#include "base/graph/labelled_subgraph.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/elimination/merge_tree.hpp"

namespace terrace::detail {

struct AnnealedTree : EliminationTree {
  MergeCost cost;  ///< Zero if there were too few or too many subdomains to anneal.
};

/// The tree of a multisector whose outer vertices are the subdomains below it. The vertices of `first` are
/// annealed from that order on, and those of `last` follow as they are.
AnnealedTree anneal_multisector(const LabelledSubgraph& multisector, VertexSpan first, VertexSpan last,
                                const AnnealingEffort& effort);

/// The columns of its inner vertices.
FactorSize count_multisector(const LabelledSubgraph& multisector, const EliminationTree& tree);

}  // namespace terrace::detail
