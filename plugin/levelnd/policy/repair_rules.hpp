// The decisions of a Reorderer: what to repair, and when to order the whole graph afresh.
#pragma once

#include <optional>

#include "terrace/types.hpp"

namespace terrace::detail {

/// The size of the subdomains into which the order of a graph is divided, so that each can be repaired alone.
Vertex kept_subdomain_size(Vertex vertices);

/// Whether a subdomain has changed so much since it was ordered that it should be ordered again.
bool is_stale(Vertex subdomain_size, Vertex change_count);

double repair_annealing_steps(Vertex subdomain_count);

/// How far the graph has moved since it was last ordered afresh.
struct Drift {
  double first_flops = 0;    ///< The flops of the order that was kept then.
  double changed_share = 0;  ///< The share of the vertices that changed, summed over all changes since then.
  double allowance = 0;      ///< The drift at which the next fresh order is due.
};

/// The drift right after the first order, which has these flops.
Drift first_drift(double flops);

/// The drift after `changed` vertices were added, removed or changed, which leaves `vertices`. Nothing if the
/// change is too large for a repair.
std::optional<Drift> drift_after_change(Drift drift, double changed, Vertex vertices);

/// Whether a fresh order should be made, to compete with a repaired one that has these flops.
bool needs_fresh_order(const Drift& drift, double repaired_flops);

/// The drift after keeping the cheaper of the repaired and the fresh order. The worse the repaired order was
/// in comparison, the sooner the next fresh order is due.
Drift drift_after_fresh_order(const Drift& drift, double repaired_flops, double fresh_flops);

}  // namespace terrace::detail
