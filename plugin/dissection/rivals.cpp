#include "dissection/rivals.hpp"

#include <cmath>

#include "reduction/hubs.hpp"
#include "symbolic/elimination_tree.hpp"

namespace terrace::detail {
namespace {

// Each of these trades the time of a rival that loses against the flops of one that would have won.

/// The share of the arcs that a network's hubs have at least, or of its vertices that its kernel keeps at
/// most.
constexpr double kLeastHubShare = 0.02;
constexpr double kMostKeptShare = 0.6;
/// A border on a mesh has at most this share of its arcs within itself, and leaves at least this mean degree.
constexpr double kMostInnerBorderShare = 0.01;
constexpr double kLeastMeshDegree = 3.5;
/// A thin piece is at most this many mean degrees wide, this many times as long as wide, and not tiny. A
/// whole graph that tiny is tried in any case.
constexpr double kMostThinWidth = 2;
constexpr double kLeastThinLength = 4;
constexpr Offset kLeastThinArcs = 8000;
/// A separator with this share of the vertices shows a graph without shape. Dissection wins on large ones.
constexpr double kLeastBulkyShare = 0.08;
constexpr Vertex kMostBulkySize = 10000;
/// As ratios to least_flops. A dense block alone has 4 / 3.
constexpr double kNearlyFillFree = 1.7;
constexpr double kWithinReachOfAmd = 20;
/// AMD reads a hub's list once for each of its entries. This bounds that work, in passes over the graph.
constexpr double kMostAmdPasses = 100;

double mean_degree(const GraphView& graph) {
  return static_cast<double>(graph.arc_count()) / graph.size;
}

bool is_border_on_mesh(const GraphView& graph, const VertexList& hubs) {
  VertexFlags is_hub(graph.size);
  for (const Vertex hub : hubs) is_hub[hub] = 1;
  double inner_arcs = 0;
  for (const Vertex hub : hubs) {
    for (const Vertex neighbor : graph.neighbors(hub)) inner_arcs += is_hub[neighbor];
  }
  const auto hub_arcs = static_cast<double>(arcs_of(graph, hubs));
  const double body_arcs = static_cast<double>(graph.arc_count()) - 2 * hub_arcs + inner_arcs;
  return inner_arcs <= kMostInnerBorderShare * hub_arcs &&
         body_arcs >= kLeastMeshDegree * (graph.size - count_of(hubs));
}

}  // namespace

bool is_network(const Kernel& kernel) {
  if (kernel.kept_share() < kMostKeptShare) return true;
  const GraphView graph = kernel.graph();
  const double hub_share =
      static_cast<double>(arcs_of(graph, kernel.hubs())) / static_cast<double>(graph.arc_count());
  return hub_share > kLeastHubShare && !is_border_on_mesh(graph, kernel.hubs());
}

bool is_thin(const GraphView& graph, const Bisection& cut) {
  const auto width = static_cast<double>(cut.separator.size());
  return width <= kMostThinWidth * mean_degree(graph) && graph.size >= kLeastThinLength * width &&
         graph.arc_count() >= kLeastThinArcs;
}

bool may_greedy_win(const GraphView& graph, const Bisection& cut, bool is_first_cut) {
  const bool is_bulky =
      graph.size <= kMostBulkySize && count_of(cut.separator) >= kLeastBulkyShare * graph.size;
  return is_thin(graph, cut) || (is_first_cut && (is_bulky || graph.arc_count() < kLeastThinArcs));
}

// Along the thinnest pieces, no order gets far below the columns of a band as wide as the cut.
bool is_nearly_fill_free(const GraphView& graph, const Bisection& cut, double flops) {
  const double band = graph.total_weight() * std::pow(cut.size.separator + 1, 2);
  const bool is_band = is_thin(graph, cut) && count_of(cut.separator) <= mean_degree(graph) + 1;
  return flops <= kNearlyFillFree * least_flops(graph) || (is_band && flops <= band);
}

bool can_amd_win(const GraphView& graph, double flops) {
  if (flops > kWithinReachOfAmd * least_flops(graph)) return false;
  double work = 0;
  for (const Vertex hub : find_hubs(graph))
    work += is_dense_row(graph, hub) ? 0 : std::pow(graph.degree(hub), 2);
  return work <= kMostAmdPasses * static_cast<double>(graph.arc_count());
}

}  // namespace terrace::detail
