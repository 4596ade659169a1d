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
  int sources = 3;            ///< Searches on the graph itself; k of them give k (k + 1) / 2 functions.
  int level_cuts = 1;         ///< How many of those functions have their best cut refined.
  int flow_rounds = 0;        ///< The most max flows for each finalist.
  double corridor_width = 3;  ///< See FlowRefiner::refine.
  int hierarchies = 0;        ///< Multilevel cuts, for where distances say little.
  int extra_hierarchies = 0;  ///< More of them, with edge cuts, once that has shown.
  bool edge_cuts = false;     ///< Whether each hierarchy also carries edge cuts up.
  int coarse_cuts = 4;        ///< Cuts that start on the coarsest graph of each.
  int finalists = 1;          ///< Cuts that get max flow.
  double patience = 2;        ///< See MoveRefiner::refine.
  int passes = 4;
  // Parts of the method that the benchmark takes out, to show what they bring.
  bool half_levels = true;
  bool trimming = true;
};

/// A cut is worth this effort from this importance on.
struct EffortClass {
  const char* name;
  double least_importance;
  CutEffort effort;
};

/// What the flops of a separator are compared with. A few large separators decide the flops and many small
/// ones the time, so each gets effort by its importance:
///
///   intensity       the separator's flops, over the visits that one pass over its piece takes (see
///   PieceSize) importance  intensity / (fixed_intensity + intensity_share * the sum of the intensities from
///   the top down to this one)
///
/// With the share alone, the first cut has importance 1, and effort follows a separator's part in the flops.
/// With the fixed intensity alone, effort follows the time that the solver would save.
struct CostModel {
  double fixed_intensity = 0;
  double intensity_share = 1;
};

/// How the order of a dissected component is put together.
struct AssemblyEffort {
  /// It falls into about this many subdomains, each of which is ordered by itself. More leave the annealing
  /// of the multisector between them more freedom, and cost more time.
  Vertex subdomains = 0;
  /// The steps of that annealing, for each visit of one pass over the component.
  double annealing = 0;
  /// A flop on the longest path of the elimination tree counts as this many more. No number of cores shortens
  /// that path, and the fewest flops come with a long one.
  double path_weight = 0;
  /// If not 0, each subtree also tries ordering up to this many levels of its separators together.
  int multisection_levels = 0;
  /// Then it also tries no dissection at all, as long as that cost less than this ratio further down.
  double greedy_while_below = 0;
  /// Whether the flops of an annealed component are counted and not estimated. That also orders within
  /// separators.
  bool counts_exactly = false;
};

/// The settings of one whole dissection.
struct Strategy {
  CostModel cost;

  /// Pieces up to this size are ordered greedily, which is quicker and fills a little more.
  Vertex leaf_size = 0;
  /// Below this importance, leaves are larger in proportion.
  double leaves_grow_below = 0;
  /// Below this importance, a piece is not cut, however large. See kLargestUncheckedLeaf.
  double all_leaves_below = 0;
  /// Leaves also grow once a component would have more than this many, which keeps the time per vertex level.
  Vertex most_leaves = 4096;

  /// By rising importance. The first is also for pieces below `small_piece` vertices.
  std::vector<EffortClass> classes;
  Vertex small_piece = 0;
  /// Below the first cut, smaller pieces get no multilevel cut.
  Vertex least_coarsened = 1500;
  /// A piece has a clear shape, and gets no multilevel cut, if a search in it is this many times as deep as
  /// the cube root of its size.
  double depth_for_level_sets = kNever;
  /// Nor does it get one if the multilevel cut of a piece around it gained less than this. See CutFacts.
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
  /// For larger graphs: if our order has at most this many times least_flops.
  double reach = 0;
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

  /// For what is done only once.
  [[nodiscard]] const Strategy& main() const { return attempts.front(); }
};

/// Throws std::invalid_argument for options that make no sense.
Policy policy_of(const Options& options);

}  // namespace terrace::detail
