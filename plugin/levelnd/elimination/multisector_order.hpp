#pragma once

#include "base/graph/labelled_subgraph.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/elimination/merge_tree.hpp"

namespace terrace::detail {

struct AnnealedTree : EliminationTree {
  MergeCost cost;  ///< Zero if there were too few or too many subdomains to anneal.
};

/// Orders a multisector whose outer vertices are the subdomains below it, and returns its elimination tree.
/// The vertices of `first` are annealed, starting from the given order. Those of `last` follow unchanged.
AnnealedTree anneal_multisector(const LabelledSubgraph& multisector, VertexSpan first, VertexSpan last,
                                const AnnealingEffort& effort);

/// The nonzeros and flops of the columns of the multisector's inner vertices.
FactorSize count_multisector(const LabelledSubgraph& multisector, const EliminationTree& tree);

}  // namespace terrace::detail
