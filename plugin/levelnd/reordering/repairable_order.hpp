#pragma once

#include "levelnd/reordering/changes.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// An order as small subtrees, the subdomains, and the multisector of separators above them. No edge joins
/// two subdomains, and each is connected or touches no multisector, so the columns of a subdomain and those
/// of the multisector can be counted apart.
struct RepairableOrder {
  struct Subdomain {
    VertexList order;
    FactorSize factor;
    Vertex change_count = 0;  ///< Changes since it was ordered.
  };

  std::vector<Subdomain> subdomains;
  VertexList multisector;
  /// The vertices that were moved into the multisector because a new edge joined two subdomains.
  VertexList lifted;
  Vertex subdomain_size = 0;
  VertexList order;  ///< The order of the whole graph.
  FactorSize factor;
};

/// Divides a fresh order into subdomains and a multisector.
RepairableOrder divide_into_subdomains(const GraphView& graph, const Permutation& order);

/// Repairs `old` to suit `graph`. `changes` says how `graph` differs from the graph that `old` ordered.
RepairableOrder repaired(const RepairableOrder& old, const GraphView& graph, const Changes& changes,
                         const Options& options, std::uint64_t step);

}  // namespace terrace::detail
