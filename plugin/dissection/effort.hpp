#pragma once

#include "separator/bisector.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// How many orders to try for a subtree once it is dissected.
struct AssemblyEffort {
  /// How many levels of separators to order together, and whether to try each smaller number too.
  int multisection_levels = 0;
  bool every_level_count = false;
  /// A subtree is also ordered without dissection while, further down, that cost less than this ratio.
  double greedy_while_below = 0;
  /// How many of the PivotRule values to try.
  int pivot_rules = 1;
};

/// What a preset spends where. The few large separators decide the flops and the many small ones the
/// time, so pieces fall into three classes by size.
struct DissectionEffort {
  /// Pieces up to this size are ordered greedily, which is quicker and fills a little more.
  Vertex leaf_size = 0;
  /// Leaves grow once a component would have more than this many. The time per vertex then stops
  /// growing with the size, and the leaves of so large a graph hold little of its fill.
  Vertex most_leaves = 4096;
  /// Pieces above these shares of the largest component get `top` and `middle`; the rest `bottom`.
  double top_share = 0;
  double middle_share = 0;
  CutEffort top;
  CutEffort middle;
  CutEffort bottom;
  /// A lower piece gets a multilevel try when its cut stands for this share of the flops per vertex
  /// of a cut above it.
  double promotion = 0;
  AssemblyEffort assembly;
  /// Whole dissections, of which the cheapest is kept.
  int attempts = 1;
  /// One more, which is that of the default preset: more effort for each cut does not always pay.
  bool includes_default = false;
  bool compare_with_amd = true;
};

DissectionEffort dissection_effort(Preset preset);

}  // namespace terrace::detail
