#pragma once

#include "separator/bisector.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// How many orders to try for a subtree once it is dissected.
struct AssemblyEffort {
  /// How many levels of separators to order together, in subtrees of at least `least_height` levels.
  int multisection_levels = 0;
  int least_height = 2;
  /// Down to this depth, each smaller number of levels is tried too.
  int every_level_count_to = 0;
  /// At the root, a flop on the longest path of the tree counts as this many more. No number of cores
  /// shortens that path, and multisection lengthens it.
  double path_weight = 0;
  /// A subtree is also ordered without dissection while, further down, that cost less than this ratio.
  double greedy_while_below = 0;
};

enum class AmdUse { Never, WhereItCanWin, Always };

/// What a preset spends where. A few large separators decide the flops and many small ones the time, so
/// pieces fall into classes by their Ancestry::importance.
struct DissectionEffort {
  /// Pieces up to this size are ordered greedily, which is quicker and fills a little more.
  Vertex leaf_size = 0;
  /// Leaves are larger where importance is below this, in proportion and up to a limit.
  double leaves_grow_below = 0;
  /// They also grow once a component would have more than this many, which keeps the time per vertex level.
  Vertex most_leaves = 4096;

  /// The importance above which a piece gets each effort; the rest, and small pieces, get `bottom`.
  double thorough_above = kNoCut;
  double top_above = 0;
  double middle_above = 0;
  Vertex small_piece = 500;
  CutEffort thorough;
  CutEffort top;
  CutEffort middle;
  CutEffort bottom;
  /// Smaller pieces get no multilevel cuts, nor do those below a piece whose level sets cost less than
  /// `trust_in_levels` times its multilevel cuts.
  Vertex least_coarsened = 0;
  double trust_in_levels = 0;
  /// If not 0, importance is absolute: 1 where a level of separators has this many flops for each arc that
  /// its cuts read. Below `leaves_grow_below`, a piece of any size is then a leaf.
  double price = 0;

  AssemblyEffort assembly;
  /// Whole dissections, of which the cheapest is kept.
  int attempts = 1;
  /// One more, which is that of the default preset: more effort for each cut does not always pay.
  bool includes_default = false;
  /// Whether a network is also ordered greedily, side by side with its dissection.
  bool has_greedy_rival = true;
  AmdUse amd = AmdUse::WhereItCanWin;
};

/// Throws std::invalid_argument for options that make no sense.
DissectionEffort dissection_effort(const Options& options);

}  // namespace terrace::detail
