#include "dissection/effort.hpp"

#include <stdexcept>
#include <string>

namespace terrace::detail {
namespace {

/// The DissectionEffort::price of one factorisation, fitted to CHOLMOD with OpenBLAS and to SimplicialLLT.
/// A lower one orders longer and factors sooner.
constexpr double kSupernodalPrice = 1000;
constexpr double kSimplicialPrice = 50;
/// The calls that a small supernode and its updates make take CHOLMOD as long as this many flops.
constexpr double kFlopsPerSupernode = 30000;

/// Three searches, their best cut and two passes of vertex moves.
CutEffort light_cut() {
  CutEffort cut;
  cut.passes = 2;
  return cut;
}

CutEffort cut_with_flow(int sources, int level_cuts, int flow_rounds, double band_width) {
  CutEffort cut;
  cut.sources = sources;
  cut.level_cuts = level_cuts;
  cut.flow_rounds = flow_rounds;
  cut.band_width = band_width;
  return cut;
}

DissectionEffort fast_effort() {
  DissectionEffort effort;
  effort.leaf_size = 500;
  effort.leaves_grow_below = 0.3;
  effort.most_leaves = 1024;
  effort.top_above = 0.5;
  effort.middle_above = 0.4;
  effort.top = cut_with_flow(3, 1, 1, 6);
  effort.top.hierarchies = 1;
  effort.top.rescues = 1;
  effort.top.coarse_cuts = 3;
  effort.top.patience = 4;
  effort.middle = cut_with_flow(3, 1, 1, 3);
  effort.bottom = light_cut();
  effort.least_coarsened = 2000;
  effort.trust_in_levels = 1.2;
  effort.shapely_depth = 1;
  effort.assembly.parts = 200;
  effort.assembly.annealing = 0.015;
  effort.assembly.path_weight = 0.1;
  effort.amd = AmdUse::AmongHubs;
  return effort;
}

DissectionEffort default_effort() {
  DissectionEffort effort;
  effort.leaf_size = 90;
  effort.top_above = 0.2;
  effort.middle_above = 0.04;
  effort.small_piece = 160;
  effort.top = cut_with_flow(5, 2, 2, 12);
  effort.top.hierarchies = 1;
  effort.top.rescues = 1;
  effort.top.patience = 4;
  effort.middle = cut_with_flow(3, 2, 2, 5);
  effort.bottom = light_cut();
  effort.least_coarsened = 4000;
  effort.trust_in_levels = 1.15;
  effort.shapely_depth = 2;
  effort.assembly.parts = 600;
  effort.assembly.annealing = 0.03;
  effort.assembly.path_weight = 0.15;
  return effort;
}

CutEffort thorough_cut() {
  CutEffort cut = cut_with_flow(6, 4, 4, 12);
  cut.hierarchies = 2;
  cut.rescues = 2;
  cut.edge_cuts = true;
  cut.coarse_cuts = 6;
  cut.finalists = 3;
  cut.patience = 4;
  cut.passes = 8;
  return cut;
}

DissectionEffort strong_effort() {
  DissectionEffort effort = default_effort();
  effort.leaf_size = 50;
  effort.leaves_grow_below = 0.03;
  effort.most_leaves = 16384;
  effort.top_above = 0.3;
  effort.middle_above = 0.03;
  effort.small_piece = 200;
  effort.top = thorough_cut();
  effort.middle = cut_with_flow(5, 3, 2, 6);
  effort.bottom = cut_with_flow(4, 2, 1, 3);
  effort.least_coarsened = 500;
  effort.trust_in_levels = 0;
  effort.shapely_depth = kNoCut;
  effort.assembly.parts = 1500;
  effort.assembly.annealing = 0.2;
  effort.assembly.multisection_levels = 3;
  effort.assembly.counts_exactly = true;
  effort.assembly.path_weight = 0.03;
  effort.assembly.greedy_while_below = 1.03;
  effort.attempts = 3;
  effort.includes_default = true;
  effort.amd = AmdUse::Always;
  return effort;
}

DissectionEffort auto_effort(const Options& options) {
  DissectionEffort effort = default_effort();
  const double price = options.solver == SolverKind::Supernodal ? kSupernodalPrice : kSimplicialPrice;
  effort.price = price / static_cast<double>(options.factorizations);
  effort.leaf_size = 120;
  effort.leaves_grow_below = 0.03;
  if (options.solver == SolverKind::Supernodal) effort.flops_per_supernode = kFlopsPerSupernode;
  effort.stops_where_unimportant = true;
  effort.middle_above = 0.7;
  effort.top_above = 8;
  effort.shapely_depth = 1;
  effort.thorough_above = 300;
  effort.thorough = thorough_cut();
  effort.assembly.parts = 200;
  effort.assembly.annealing = 0.015;
  effort.has_greedy_rival = false;
  effort.amd = AmdUse::Never;
  return effort;
}

}  // namespace

DissectionEffort dissection_effort(const Options& options) {
  if (options.factorizations < 1)
    throw std::invalid_argument("factorizations is " + std::to_string(options.factorizations) +
                                "; give a count of 1 or more");
  if (options.preset == Preset::Auto) return auto_effort(options);
  if (options.preset == Preset::Fast) return fast_effort();
  return options.preset == Preset::Strong ? strong_effort() : default_effort();
}

}  // namespace terrace::detail
