#include "levelnd/policy/repair_rules.hpp"

#include <algorithm>
#include <cmath>

#include "levelnd/policy/thresholds.hpp"

namespace terrace::detail {

Vertex kept_subdomain_size(Vertex vertices) {
  return std::max(kLeastLeafSize, vertices / kKeptSubdomains);
}

bool is_stale(Vertex subdomain_size, Vertex change_count) {
  return change_count > kMostSubdomainChange * subdomain_size;
}

double repair_annealing_steps(Vertex subdomain_count) {
  return kRepairAnnealing * subdomain_count;
}

Drift first_drift(double flops) {
  return {flops, 0, 2 * kWantedLoss};
}

std::optional<Drift> drift_after_change(Drift drift, double changed, Vertex vertices) {
  if (vertices == 0 || changed > kMostChangedShare * vertices) return std::nullopt;
  drift.changed_share += std::max(changed / vertices, kLeastCountedShare);
  return drift;
}

bool needs_fresh_order(const Drift& drift, double repaired_flops) {
  return std::abs(std::log(repaired_flops / drift.first_flops)) + kDriftOfAllVertices * drift.changed_share >
         drift.allowance;
}

// The allowance at most halves or doubles, towards the drift at which a repaired order would lose
// kWantedLoss.
Drift drift_after_fresh_order(const Drift& drift, double repaired_flops, double fresh_flops) {
  const double loss = std::clamp(std::log(repaired_flops / fresh_flops), kWantedLoss / 2, 2 * kWantedLoss);
  return {std::min(repaired_flops, fresh_flops), 0,
          std::clamp(drift.allowance * (kWantedLoss / loss), kWantedLoss, kMostAllowance)};
}

}  // namespace terrace::detail
