#pragma once

#include "levelnd/reordering/changes.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// An order as small subtrees, the subdomains, and the multisector of separators above them. No edge joins
/// two subdomains, and each is connected or touches no multisector, so the columns of a subdomain and those
/// of the multisector can be counted apart.
struct KeptOrder {
  struct Subdomain {
    VertexList order;
    FactorSize factor;
    Vertex change_count = 0;  ///< Changes since it was ordered.
  };

  std::vector<Subdomain> subdomains;
  VertexList multisector;
  VertexList lifted;  ///< Of the multisector: taken out of a subdomain, to cover a new edge.
  Vertex subdomain_size = 0;
  VertexList order;  ///< Of the whole graph.
  FactorSize factor;
};

/// Takes a fresh order apart.
KeptOrder keep(const GraphView& graph, const Permutation& order);

/// The order for `graph`, which `changes` tells from the one that `old` is for.
KeptOrder repaired(const KeptOrder& old, const GraphView& graph, const Changes& changes,
                   const Options& options, std::uint64_t step);

}  // namespace terrace::detail
