#pragma once

#include "separator/bisector.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// How many orders to try for a subtree once it is dissected.
struct AssemblyEffort {
  /// A component falls into about this many parts, which are ordered on their own. More leave annealing more
  /// freedom, and cost more time.
  Vertex parts = 0;
  /// For the separators between them: the visits that annealing pays to merges, for each arc or so.
  double annealing = 0;
  /// If not 0, every subtree gets an order of its own, and tries up to so many levels of separators together.
  int multisection_levels = 0;
  /// Whether the flops of an annealed component are counted, which also orders within its separators.
  bool counts_exactly = false;
  /// At the root, a flop on the longest path of the tree counts as this many more. No number of cores
  /// shortens that path, and the fewest flops come with a long one.
  double path_weight = 0;
  /// A subtree is also ordered without dissection while, further down, that cost less than this ratio.
  double greedy_while_below = 0;
};

/// What a piece has learnt from the cuts above it.
struct Ancestry {
  /// The flops of those separators, each spread over the vertices of the piece that it cut.
  double flops_per_vertex = 0;
  /// What the last of them added, as a share of that. It falls the sooner the more the top dominates, as in
  /// three dimensions. Each level takes about the same time to order, so this says where effort pays.
  /// Under a DissectionEffort::price it is a share of that price instead.
  double importance = 1;
  bool has_wide_halo = false;  ///< The last of them was tiny beside the halo, as under a border.
  bool may_have_hubs = true;
  bool levels_suffice = false;  ///< Level sets did as well as a multilevel cut.
};

enum class AmdUse { Never, AmongHubs, WhereItCanWin, Always };

/// What a preset spends where. A few large separators decide the flops and many small ones the time, so
/// pieces fall into classes by their Ancestry::importance.
struct DissectionEffort {
  /// Pieces up to this size are ordered greedily, which is quicker and fills a little more.
  Vertex leaf_size = 0;
  /// Leaves are larger where importance is below this, in proportion and up to a limit.
  double leaves_grow_below = 0;
  /// Whether such a piece is a leaf whatever its size. Leaves then never shrink either.
  bool stops_where_unimportant = false;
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
  /// Nor does a piece whose search is this many times as deep as the cube root of its size: it has a shape.
  double shapely_depth = kNoCut;
  /// If not 0, importance is absolute: 1 where a level of separators has this many flops for each arc that
  /// its cuts read.
  double price = 0;

  /// What a supernode costs the solver beside its flops. See without_lone_columns.
  double flops_per_supernode = 0;

  AssemblyEffort assembly;
  /// Whole dissections, of which the cheapest is kept.
  int attempts = 1;
  /// One more, which is that of the default preset: more effort for each cut does not always pay.
  bool includes_default = false;
  /// Whether a network is also ordered greedily, side by side with its dissection.
  bool has_greedy_rival = true;
  AmdUse amd = AmdUse::WhereItCanWin;
  /// For a graph that is itself a piece of a larger one.
  Ancestry above;

  [[nodiscard]] bool has_shape(Vertex size, Vertex search_depth) const {
    const double depth = search_depth / shapely_depth;
    return depth * depth * depth > size;
  }

  [[nodiscard]] const CutEffort& for_importance(double importance) const {
    if (importance > thorough_above) return thorough;
    if (importance > top_above) return top;
    return importance > middle_above ? middle : bottom;
  }
};

/// Throws std::invalid_argument for options that make no sense.
DissectionEffort dissection_effort(const Options& options);

}  // namespace terrace::detail
