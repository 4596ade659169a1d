#include "levelnd/policy/presets.hpp"

#include <stdexcept>
#include <string>

namespace terrace::detail {
namespace {

/// Up to 5,000 rows, AMD's time is negligible. On larger graphs it wins only if they hardly fill.
constexpr AmdUse kAmdWhereItCanWin{5000, 20};

/// Three searches, their best cut and two passes of vertex moves.
CutEffort light_cut() {
  CutEffort cut;
  cut.passes = 2;
  return cut;
}

CutEffort cut_with_flow(int sources, int level_cuts, int flow_rounds, double corridor_width) {
  return {sources, level_cuts, flow_rounds, corridor_width};
}

CutEffort with_hierarchy(CutEffort cut, int coarse_cuts) {
  cut.hierarchies = cut.extra_hierarchies = 1;
  cut.coarse_cuts = coarse_cuts;
  cut.patience = 3;
  return cut;
}

CutEffort thorough_cut() {
  CutEffort cut = with_hierarchy(cut_with_flow(6, 4, 4, 12), 6);
  cut.hierarchies = cut.extra_hierarchies = 2;
  cut.finalists = 3;
  cut.patience = 4;
  cut.passes = 8;
  return cut;
}

Policy fast_policy() {
  Strategy strategy;
  strategy.leaf_size = 600;
  strategy.leaves_grow_below = 0.3;
  strategy.most_leaves = 1024;
  strategy.classes = {{"light cut", 0, {}},
                      {"flow cut", 0.33, cut_with_flow(3, 1, 1, 3)},
                      {"top cut", 0.55, with_hierarchy(cut_with_flow(3, 1, 1, 5), 5)}};
  strategy.classes[2].effort.extra_hierarchies = 0;
  for (EffortClass& each : strategy.classes) each.effort.patience = 4;
  strategy.depth_for_level_sets = 0.7;
  strategy.assembly = {250, 0.015, 0.1};
  Policy policy{{strategy}, kAmdWhereItCanWin};
  policy.amd.least_hubs = 1;
  return policy;
}

Policy default_policy() {
  Strategy strategy;
  strategy.leaf_size = 90;
  strategy.leaves_grow_below = 0.1;
  strategy.classes = {{"light cut", 0, light_cut()},
                      {"flow cut", 0.14, cut_with_flow(4, 1, 1, 6)},
                      {"top cut", 0.22, with_hierarchy(cut_with_flow(5, 2, 1, 14), 5)}};
  strategy.depth_for_level_sets = 1;
  strategy.assembly = {450, 0.03, 0.15};
  return {{strategy}, kAmdWhereItCanWin};
}

/// More effort for each cut does not always pay, so the last attempt uses the default preset's strategy.
Policy strong_policy() {
  Strategy strategy;
  strategy.leaf_size = 50;
  strategy.leaves_grow_below = 0.03;
  strategy.most_leaves = 16384;
  strategy.classes = {{"light flow cut", 0, cut_with_flow(4, 2, 1, 3)},
                      {"flow cut", 0.03, cut_with_flow(5, 3, 2, 6)},
                      {"thorough cut", 0.3, thorough_cut()}};
  strategy.least_coarsened = 500;
  strategy.least_coarsening_gain = 0;
  strategy.assembly = {1500, 0.2, 0.03, 3, 1.03, true};
  Policy policy{{}, {std::numeric_limits<Vertex>::max()}};
  for (const double boundary_share : {0.4, 0.3, 0.5}) {
    strategy.boundary_share = boundary_share;
    policy.attempts.push_back(strategy);
    ++strategy.variant;
  }
  policy.attempts.push_back(default_policy().main());
  policy.corners = CornerUse::Never;
  return policy;
}

/// The fixed intensities are fitted to one factorisation by CHOLMOD with OpenBLAS (supernodal) and by Eigen's
/// SimplicialLLT. A lower value spends more time on the order and less on the factorisation. CHOLMOD's calls
/// for a small supernode take as long as 30,000 flops.
Policy auto_policy(SolverKind solver, std::int64_t factorizations) {
  const bool is_supernodal = solver == SolverKind::Supernodal;
  Strategy strategy = default_policy().main();
  strategy.cost = {(is_supernodal ? 1000 : 50) / static_cast<double>(factorizations), 0};
  strategy.leaf_size = 200;
  strategy.leaves_grow_below = 0;
  strategy.all_leaves_below = 0.03;
  strategy.classes[1].least_importance = 0.7;
  strategy.classes[2].least_importance = 8;
  strategy.classes.push_back({"thorough cut", 300, thorough_cut()});
  strategy.assembly = {200, 0.012, 0.15};
  return {{strategy},
          {},
          is_supernodal ? 30000.0 : 0,
          (is_supernodal ? 2500 : 400) / static_cast<double>(factorizations)};
}

}  // namespace

Policy policy_of(const Options& options) {
  if (options.factorizations < 1)
    throw std::invalid_argument("factorizations is " + std::to_string(options.factorizations) +
                                "; give a count of 1 or more");
  if (options.preset == Preset::Auto) return auto_policy(options.solver, options.factorizations);
  if (options.preset == Preset::Fast) return fast_policy();
  return options.preset == Preset::Strong ? strong_policy() : default_policy();
}

}  // namespace terrace::detail
