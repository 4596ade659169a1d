#include "levelnd/policy/piece_rules.hpp"

#include <algorithm>
#include <cmath>

#include "base/symbolic/column_cost.hpp"
#include "levelnd/policy/thresholds.hpp"

namespace terrace::detail {
namespace {

double importance_of(double intensity, double sum_of_intensities, const CostModel& cost) {
  return intensity / (cost.fixed_intensity + cost.intensity_share * sum_of_intensities);
}

int class_for(double importance, const Strategy& strategy) {
  int chosen = static_cast<int>(strategy.classes.size()) - 1;
  while (chosen > 0 && importance <= strategy.classes[chosen].least_importance) --chosen;
  return chosen;
}

Plan cut_by(int effort_class, const PieceFacts& piece, const Strategy& strategy) {
  const EffortClass& chosen = strategy.classes[effort_class];
  Plan plan{Plan::Action::Cut, chosen.name, effort_class, chosen.effort};
  // Hubs make every search shallow or misleading.
  const bool suits_level_sets =
      !piece.has_hubs && piece.search_depth > strategy.depth_for_level_sets * std::cbrt(piece.size.vertices);
  const bool is_small = piece.above.separators > 0 && piece.size.vertices < strategy.least_coarsened;
  const bool level_sets_won =
      piece.above.coarsening_gain > 0 && piece.above.coarsening_gain < strategy.least_coarsening_gain;
  if (suits_level_sets || is_small || level_sets_won)
    plan.effort.hierarchies = plan.effort.extra_hierarchies = 0;
  return plan;
}

/// The effort class that the piece's own cut calls for. It may be higher than the class first tried, because
/// the importance of the cuts above is a poor guide below a narrow place in the graph.
int deserved_class(const PieceFacts& piece, const Strategy& strategy) {
  if (!piece.cut) return multilevel_class(strategy);
  return class_for(ancestry_below(piece, strategy).importance, strategy);
}

/// In a slender shell, a greedy order finds the panels between the ribs, which top-down cuts run through.
bool is_slender_shell(const PieceFacts& piece) {
  const double width = piece.cut->vertices;
  return piece.cut->weight >= kLeastShellRows * width &&
         kLeastShellLength * width * width <= piece.size.vertices;
}

bool may_greedy_win(const PieceFacts& piece) {
  const bool is_tiny = piece.size.arcs < kFewArcs;
  const bool is_whole = piece.above.separators == 0;
  return is_thin(piece) || piece.above.is_in_network || (is_whole && (is_tiny || is_slender_shell(piece)));
}

/// Estimates the importance of a piece's separators from the flops of its greedy order.
double importance_by_greedy(const PieceFacts& piece, const Strategy& strategy) {
  if (!piece.greedy || strategy.all_leaves_below == 0) return 0;
  const double intensity = kGreedyIntensityShare * piece.greedy->flops / piece.size.visits();
  return importance_of(intensity, piece.above.sum_of_intensities + intensity, strategy.cost);
}

/// A whole mesh is always cut once, since a cut estimates its flops in less time than a greedy order does.
bool seems_not_worth_cutting(const PieceFacts& piece, const Strategy& strategy) {
  return piece.above.importance < strategy.all_leaves_below &&
         (piece.above.separators > 0 || piece.above.is_in_network);
}

/// A thin piece without a boundary is eliminated from both ends towards its cut. That takes no more flops,
/// and halves the longest path of the elimination tree.
Plan greedy_plan(const PieceFacts& piece) {
  const bool has_free_ends = is_thin(piece) && piece.size.boundary == 0;
  return {Plan::Action::Greedy,
          has_free_ends ? "greedy order from both ends" : "greedy order",
          0,
          {},
          has_free_ends};
}

}  // namespace

// The intensity of the first separator is not known yet, so a tiny positive value is assumed.
Ancestry first_ancestry(const Strategy& strategy) {
  constexpr double kLeastIntensity = std::numeric_limits<double>::epsilon();
  return {0, 0, importance_of(kLeastIntensity, kLeastIntensity, strategy.cost)};
}

Ancestry ancestry_of_subdomain(double sum_of_intensities, const Strategy& strategy) {
  return {1, sum_of_intensities, strategy.classes[1].least_importance};
}

Vertex leaf_size(const Ancestry& above, Vertex component_size, const Strategy& strategy) {
  if (above.separators == 0) return strategy.leaf_size;
  if (above.separators >= kDeepestLevel) return component_size;
  if (above.importance < strategy.all_leaves_below) return kLargestUncheckedLeaf;
  const double growth = std::clamp(strategy.leaves_grow_below / above.importance, 1.0, kMostLeafGrowth);
  return std::max(static_cast<Vertex>(strategy.leaf_size * growth), component_size / strategy.most_leaves);
}

Plan plan_for(const PieceFacts& piece, const Strategy& strategy) {
  if (seems_not_worth_cutting(piece, strategy)) {
    if (!piece.greedy) return {Plan::Action::Greedy, "greedy order"};
    if (importance_by_greedy(piece, strategy) < strategy.all_leaves_below)
      return {Plan::Action::Leaf, "too few flops"};
  }
  if (!piece.tried_class) return cut_by(class_for(piece.above.importance, strategy), piece, strategy);
  if (const int deserved = deserved_class(piece, strategy); deserved > *piece.tried_class)
    return cut_by(deserved, piece, strategy);
  if (!piece.cut || !is_useful(*piece.cut)) return {Plan::Action::Leaf, "no separator"};
  if (!piece.greedy && !piece.above.has_greedy_order && may_greedy_win(piece)) return greedy_plan(piece);
  if (piece.greedy && piece.greedy->flops <= kNearlyFillFree * piece.greedy->least_flops)
    return {Plan::Action::Leaf, "nearly without fill"};
  return {Plan::Action::Split, "split"};
}

// Eliminating a thin piece from one end keeps one cross-section in the front, where dissection keeps two.
bool is_thin(const PieceFacts& piece) {
  const double mean_degree = static_cast<double>(piece.size.arcs) / piece.size.vertices;
  return piece.size.arcs >= kFewArcs && piece.cut->vertices <= mean_degree;
}

bool is_useful(const CutFacts& cut) {
  return cut.balance >= kLeastBalance;
}

Ancestry ancestry_below(const PieceFacts& piece, const Strategy& strategy) {
  // The separator also widens the boundary of all that lies below it.
  const double intensity =
      supernode_flops(piece.cut->weight, piece.size.boundary + piece.cut->weight) / piece.size.visits();
  Ancestry below = piece.above;
  ++below.separators;
  below.sum_of_intensities += intensity;
  below.importance =
      std::max({importance_of(intensity, below.sum_of_intensities, strategy.cost),
                kLeastImportanceRatio * piece.above.importance, importance_by_greedy(piece, strategy)});
  if (piece.cut->coarsening_gain > 0) below.coarsening_gain = piece.cut->coarsening_gain;
  below.has_greedy_order = below.has_greedy_order || piece.greedy;
  return below;
}

int inherited_searches(const Ancestry& above, const Strategy& strategy) {
  return strategy.classes[class_for(above.importance, strategy)].effort.sources - 1;
}

int multilevel_class(const Strategy& strategy) {
  const auto found = std::find_if(strategy.classes.begin(), strategy.classes.end() - 1,
                                  [](const EffortClass& other) { return other.effort.hierarchies > 0; });
  return static_cast<int>(found - strategy.classes.begin());
}

bool is_dominant(double component, double whole) {
  return component > kDominantShare * whole;
}

bool is_worth_refining(double cost, double best_cost) {
  return cost <= kFinalistMargin * best_cost;
}

bool is_worth_another_flow(double cost_before, double cost_after) {
  return cost_after <= kWorthAnotherRound * cost_before;
}

bool needs_extra_hierarchies(double coarsening_gain) {
  return coarsening_gain > kGainForExtraHierarchies;
}

bool has_coarsening_stalled(double fine_size, double coarse_size) {
  return coarse_size > kStalledShare * fine_size;
}

}  // namespace terrace::detail
