#pragma once

#include "levelnd/reordering/repairable_order.hpp"

namespace terrace::detail {

/// The old subdomains and multisector with the vertices of the new graph, so that again no edge joins two
/// subdomains.
struct Membership {
  std::vector<RepairableOrder::Subdomain> subdomains;
  VertexFlags is_changed;  ///< By subdomain. If set, its counts are out of date, and it may be disconnected.
  VertexList multisector;  ///< New vertices come last.
  VertexList lifted;
};

Membership assign_members(const RepairableOrder& old, const GraphView& graph, const Changes& changes,
                          VertexSpan last);

}  // namespace terrace::detail
