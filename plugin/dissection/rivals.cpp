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
/// A thin piece is at most this many mean degrees wide, this many times as long as wide, and not tiny.
constexpr double kMostThinWidth = 2;
constexpr double kLeastThinLength = 4;
constexpr double kLeastThinArcs = 8000;
/// As ratios to least_flops. A dense block alone has 4 / 3.
constexpr double kNearlyFillFree = 1.7;
constexpr double kWithinReachOfAmd = 20;
/// AMD reads a hub's list once for each of its entries. This bounds that work, in passes over the graph.
constexpr double kMostAmdPasses = 100;

}  // namespace

bool is_network(const Kernel& kernel) {
  const GraphView graph = kernel.graph();
  return kernel.kept_share() < kMostKeptShare || static_cast<double>(arcs_of(graph, kernel.hubs())) >
                                                     kLeastHubShare * static_cast<double>(graph.arc_count());
}

bool is_thin(const GraphView& graph, const Bisection& cut) {
  const double degree = static_cast<double>(graph.arc_count()) / graph.size;
  const auto width = static_cast<double>(cut.separator.size());
  return width <= kMostThinWidth * degree && graph.size >= kLeastThinLength * width &&
         static_cast<double>(graph.arc_count()) >= kLeastThinArcs;
}

bool is_nearly_fill_free(const GraphView& graph, double flops) {
  return flops <= kNearlyFillFree * least_flops(graph);
}

bool can_amd_win(const GraphView& graph, double flops) {
  if (flops > kWithinReachOfAmd * least_flops(graph)) return false;
  double work = 0;
  for (const Vertex hub : find_hubs(graph))
    work += is_dense_row(graph, hub) ? 0 : std::pow(graph.degree(hub), 2);
  return work <= kMostAmdPasses * static_cast<double>(graph.arc_count());
}

}  // namespace terrace::detail
