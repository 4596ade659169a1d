// The settings of levelnd. A preset is one set of values for them, and no other file knows which preset it
// has.
#pragma once

#include <limits>
#include <vector>

#include "terrace/ordering.hpp"

namespace terrace::detail {

constexpr double kNever = std::numeric_limits<double>::infinity();

/// How hard to look for one separator.
struct CutEffort {
  int sources = 3;  ///< Searches on the graph itself. k of them give k (k + 1) / 2 functions; see LevelCut.
  int level_cuts = 1;         ///< How many of those functions have their best cut refined.
  int flow_rounds = 0;        ///< The most rounds of max flow for each finalist.
  double corridor_width = 3;  ///< See refine_by_flow.
  int hierarchies = 0;        ///< The number of multilevel cuts, for graphs whose level sets are poor.
  int extra_hierarchies = 0;  ///< Further ones, if the first beats the level sets clearly.
  int coarse_cuts = 4;        ///< The number of cuts started on the coarsest graph of each hierarchy.
  int finalists = 1;          ///< The number of best cuts that are refined by max flow.
  double patience = 2;        ///< See MoveRefiner::refine.
  int passes = 3;
  // The benchmark switches these parts of the method off, to measure what they gain.
  bool half_levels = true;
  bool trimming = true;
};

/// A cut whose importance is above `least_importance` gets this effort.
struct EffortClass {
  const char* name;
  double least_importance;
  CutEffort effort;
};

/// What the flops of a separator are compared with. A few large separators decide the flops and many small
/// ones the time, so each gets effort by its importance:
///
///   intensity  = the separator's flops / the visits of one pass over its piece (see PieceSize)
///   importance = intensity / (fixed_intensity + intensity_share * sum)
///   sum        = the intensities of this separator and of all separators above it
///
/// If `fixed_intensity` is 0, the first cut has importance 1, and effort follows a separator's share of the
/// flops. If `intensity_share` is 0, effort follows the time that the solver would save.
struct CostModel {
  double fixed_intensity = 0;
  double intensity_share = 1;
};

/// How the order of a dissected component is put together.
struct AssemblyEffort {
  /// The component is divided into about this many subdomains, each of which is ordered by itself. More leave
  /// the annealing of the multisector between them more freedom, and cost more time.
  Vertex subdomains = 0;
  /// The steps of that annealing, for each visit of one pass over the component.
  double annealing = 0;
  /// A flop on the longest path of the elimination tree counts as this many more. No number of cores shortens
  /// that path, and the fewest flops come with a long one.
  double path_weight = 0;
  /// If not 0, each subtree also tries ordering up to this many levels of its separators together.
  int multisection_levels = 0;
  /// With multisection, a subtree also tries a greedy order without dissection, as long as greedy orders
  /// further down cost less than this many times the flops of dissection.
  double most_greedy_ratio = 0;
  /// Whether minimum fill is run on the annealed separators. That gives exact flops instead of an estimate,
  /// and also orders the vertices within each separator.
  bool counts_exactly = false;
};

/// The settings of one whole dissection.
struct Strategy {
  CostModel cost;

  /// Pieces up to this size are ordered greedily, which is quicker and fills a little more.
  Vertex leaf_size = 0;
  /// Below this importance, the leaf size grows in inverse proportion to the importance.
  double leaves_grow_below = 0;
  /// Below this importance, a piece is not cut, however large. See kLargestUncheckedLeaf.
  double all_leaves_below = 0;
  /// Leaves also grow once a component would have more than this many, so the time per vertex stays constant.
  Vertex most_leaves = 4096;

  std::vector<EffortClass> classes;  ///< Sorted by rising importance.
  /// Below the first cut, smaller pieces get no multilevel cut.
  Vertex least_coarsened = 4000;
  /// A piece has a clear shape, and gets no multilevel cut, if a search in it is this many times as deep as
  /// the cube root of its size.
  double depth_for_level_sets = kNever;
  /// A piece also gets no multilevel cut if Ancestry::coarsening_gain is known and below this.
  double least_coarsening_gain = 1.05;
  /// The share of what a cut balances that goes to the vertices beside the boundary. See LoadScale.
  double boundary_share = 0.33;

  AssemblyEffort assembly;
  /// Dissections with different numbers here make different random choices.
  int variant = 0;
};

/// When SuiteSparse's AMD is asked for an order too.
struct AmdUse {
  Vertex always_up_to_rows = 0;
  /// On a larger graph, AMD is asked only if our order has at most this many times least_flops.
  double most_fill_ratio = 0;
  /// In either case, the graph must have this many hubs.
  Vertex least_hubs = 0;
};

/// Whether only the corners of a graph are dissected. On a higher-order mesh that takes a fifth of the time,
/// and may cost some flops.
enum class CornerUse { Never, InHigherOrderMesh, Always };

struct Policy {
  std::vector<Strategy> attempts;  ///< The one with the fewest flops is kept.
  AmdUse amd;
  /// What a supernode costs the solver beside its flops. See merge_singleton_supernodes.
  double flops_per_supernode = 0;
  /// If AMD's order has fewer flops than this for each visit of one pass over the graph, it is taken without
  /// any dissection.
  double amd_suffices_below = 0;
  CornerUse corners = CornerUse::InHigherOrderMesh;

  /// The strategy for the steps that are not repeated for each attempt.
  [[nodiscard]] const Strategy& main() const { return attempts.front(); }
};

/// Throws std::invalid_argument for options that make no sense.
Policy policy_of(const Options& options);

}  // namespace terrace::detail
