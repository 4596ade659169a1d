#include "dissection/effort.hpp"

namespace terrace::detail {
namespace {

/// Three searches, their best cut and a few passes of vertex moves.
CutEffort light_cut() {
  return {};
}

CutEffort flat_cut_with_flow(int sources, int level_cuts) {
  CutEffort cut;
  cut.sources = sources;
  cut.level_cuts = level_cuts;
  cut.flow_rounds = 1;
  return cut;
}

DissectionEffort fast_effort() {
  DissectionEffort effort;
  effort.leaf_size = 600;
  effort.most_leaves = 1024;
  effort.top_share = 0.3;
  effort.middle_share = 0.05;
  effort.top = flat_cut_with_flow(3, 1);
  effort.top.hierarchies = 1;
  effort.top.rescues = 1;
  effort.top.coarse_cuts = 3;
  effort.middle = effort.bottom = light_cut();
  effort.bottom.passes = 2;
  effort.promotion = 1;
  effort.assembly.multisection_levels = 3;
  effort.compare_with_amd = false;
  return effort;
}

DissectionEffort default_effort() {
  DissectionEffort effort;
  effort.leaf_size = 150;
  effort.top_share = 0.15;
  effort.middle_share = 0.02;
  effort.top = effort.middle = flat_cut_with_flow(4, 2);
  effort.top.hierarchies = 1;
  effort.top.rescues = 2;
  effort.top.edge_cuts = true;
  effort.top.finalists = 2;
  effort.top.flow_rounds = 2;
  effort.top.patience = 1.5;
  effort.bottom = light_cut();
  effort.promotion = 0.5;
  effort.assembly.multisection_levels = 4;
  return effort;
}

DissectionEffort strong_effort() {
  DissectionEffort effort = default_effort();
  effort.leaf_size = 50;
  effort.most_leaves = 16384;
  effort.top_share = 0.04;
  effort.middle_share = 0.002;
  effort.top.sources = 6;
  effort.top.level_cuts = 4;
  effort.top.hierarchies = 2;
  effort.top.coarse_cuts = 6;
  effort.top.finalists = 3;
  effort.top.flow_rounds = 4;
  effort.top.band_width = 12;
  effort.top.patience = 3;
  effort.top.passes = 8;
  effort.middle = flat_cut_with_flow(5, 3);
  effort.middle.finalists = 2;
  effort.middle.flow_rounds = 2;
  effort.middle.band_width = 4;
  effort.bottom = flat_cut_with_flow(4, 2);
  effort.promotion = 0.3;
  effort.assembly.multisection_levels = 6;
  effort.assembly.every_level_count = true;
  effort.assembly.greedy_while_below = 1.03;
  effort.assembly.pivot_rules = 2;
  effort.attempts = 3;
  effort.includes_default = true;
  return effort;
}

}  // namespace

DissectionEffort dissection_effort(Preset preset) {
  if (preset == Preset::Fast) return fast_effort();
  return preset == Preset::Strong ? strong_effort() : default_effort();
}

}  // namespace terrace::detail
