#pragma once

#include "levelnd/reordering/changes.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// An order as small subtrees, the parts, and the multisector of separators above them. No edge joins two
/// parts, and each is connected or touches no multisector, so the columns of a part and those of the
/// multisector can be counted apart.
struct KeptOrder {
  struct Part {
    VertexList order;
    FactorSize factor;
    Vertex wear = 0;  ///< Changes since it was ordered.
  };

  std::vector<Part> parts;
  VertexList multisector;
  VertexList lifted;  ///< Of the multisector: taken out of a part, to cover a new edge.
  Vertex part_size = 0;
  VertexList order;  ///< Of the whole graph.
  FactorSize factor;
};

/// Takes a fresh order apart.
KeptOrder keep(const GraphView& graph, const Permutation& order);

/// The order for `graph`, which `changes` tells from the one that `old` is for.
KeptOrder repaired(const KeptOrder& old, const GraphView& graph, const Changes& changes,
                   const Options& options, std::uint64_t step);

}  // namespace terrace::detail
