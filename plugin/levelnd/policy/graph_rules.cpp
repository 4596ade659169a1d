#include "levelnd/policy/graph_rules.hpp"

#include <algorithm>
#include <cmath>

#include "levelnd/policy/thresholds.hpp"

namespace terrace::detail {

bool is_worth_shrinking(Vertex vertices, Vertex removed) {
  return removed > kLeastShrinkage * vertices;
}

bool may_be_higher_order_mesh(Vertex vertices) {
  return vertices > kLeastCorners;
}

bool is_higher_order_mesh(const CornerFacts& graph) {
  const auto arcs = static_cast<double>(graph.corner_arcs);
  return graph.corners >= kLeastCorners && arcs <= kMostCornerArcs * static_cast<double>(graph.all_arcs) &&
         arcs >= kLeastMeshDegree * graph.corners && arcs <= kMostCornerDegree * graph.corners;
}

bool is_worth_thinning(Vertex size, Vertex vertices) {
  return size >= kLeastThinnedShare * vertices;
}

bool has_many_hubs(const GraphFacts& graph) {
  return static_cast<double>(graph.hub_arcs) > kManyHubArcs * static_cast<double>(graph.arcs);
}

bool is_network(const GraphFacts& graph) {
  const auto hub_arcs = static_cast<double>(graph.hub_arcs);
  const auto ties = static_cast<double>(graph.arcs_between_hubs);
  const double other_arcs = static_cast<double>(graph.arcs) - 2 * hub_arcs + ties;
  const bool is_border = ties <= kMostArcsBetweenHubs * hub_arcs &&
                         other_arcs >= kLeastMeshDegree * (graph.vertices - graph.hubs);
  return graph.chain_share > kManyChainVertices || (has_many_hubs(graph) && !is_border);
}

bool is_mostly_satellites(const GraphFacts& graph, Vertex satellites) {
  return graph.hubs > 0 && satellites >= kManySatellites * graph.vertices;
}

bool is_dense_row(Vertex degree, Vertex vertices, bool in_network) {
  return degree > (in_network ? kDenseInNetwork : 1) * std::sqrt(vertices);
}

double extrapolate_flops_per_visit(const PieceSize& sample, double sample_flops) {
  const double per_visit = sample_flops / sample.visits();
  return per_visit *
         (per_visit < kMostPlanarFlops * std::sqrt(sample.vertices) ? kPlanarGrowth : kSolidGrowth);
}

// A network shrinks so much at the start that our own greedy order is as quick as AMD.
std::optional<double> limit_for_starting_with_amd(const GraphFacts& graph, Weight rows,
                                                  const Policy& policy) {
  if (rows >= kRowsForQuickDissection * graph.vertices || graph.chain_share > kManyChainVertices ||
      graph.hubs > 0)
    return std::nullopt;
  const bool is_large = kFlopsPerRootOfSize * std::sqrt(graph.vertices) > policy.amd_suffices_below;
  return (is_large ? 1 : kSureForecast) * policy.amd_suffices_below;
}

bool merges_singletons_after_amd(const PieceSize& graph, double flops, const Policy& policy) {
  const auto arcs = static_cast<double>(graph.arcs);
  return policy.flops_per_supernode > 0 && arcs <= kMostDegreeForMerging * graph.vertices &&
         flops >= kLeastFlopsForMerging * arcs;
}

bool asks_amd(const AmdFacts& graph, const AmdUse& use) {
  if (graph.hubs < use.least_hubs) return false;
  if (graph.rows <= use.always_up_to_rows) return true;
  // Without hubs, AMD gains little over our own greedy order, or over an order that is near the lower bound.
  const bool is_near_lower_bound = graph.flops <= kLeastGainOfAmd * graph.least_flops;
  if (graph.hubs == 0 && (graph.has_greedy_order || is_near_lower_bound)) return false;
  return graph.flops <= use.most_fill_ratio * graph.least_flops && graph.hub_passes <= kMostAmdPasses;
}

bool starts_with_greedy_order(Vertex vertices, const Ancestry& above, const Strategy& strategy) {
  return above.is_in_network && vertices > strategy.leaf_size &&
         above.importance >= strategy.all_leaves_below;
}

Strategy fitted_to(Vertex vertices, Strategy strategy) {
  strategy.leaf_size = std::min(strategy.leaf_size, std::max(kLeastLeafSize, vertices / kLeastLeaves));
  return strategy;
}

double annealing_steps(double visits, const AssemblyEffort& effort) {
  return effort.annealing * std::min(visits, kMostAnnealedVisits);
}

}  // namespace terrace::detail
