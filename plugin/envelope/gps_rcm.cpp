#include <algorithm>

#include "base/graph/subgraph.hpp"
#include "base/levels/search.hpp"
#include "base/support/parallel.hpp"
#include "envelope/gps.hpp"
#include "envelope/layers.hpp"
#include "envelope/resorting.hpp"
#include "envelope/swap_search.hpp"

namespace terrace {
namespace detail {
namespace {

/// The bandwidth from number_levels is at least about this many times the width of the levels, so that step
/// is skipped when it could not win.
constexpr double kBandPerWidth = 1.15;

/// A restart has this share of the bandwidth as its number of roots. A share of 1 leaves no room to improve.
constexpr double kRootShare = 0.75;
constexpr int kRestarts = 2;
/// Each further diagonal of the graph costs two searches, and may have narrower levels.
constexpr int kOtherDiagonals = 2;
/// A last level with at least this share of the bandwidth is too wide for a tip, and may be a flat face.
constexpr double kLeastFaceShare = 0.3;
constexpr ResortingEffort kDefaultResorting{3, 0.75F, 0.6F};

constexpr int kStrongStarts = 16;
constexpr int kStrongFinalists = 4;
/// Each start of `strong` sweeps over about this many arcs, within the bounds below.
constexpr double kSweptArcs = 2e6;
constexpr double kLeastSweeps = 20;
constexpr double kMostSweeps = 200;
/// The local search reads the graph at most kMostSwapPasses times, and a large graph only about
/// kLeastSwapPasses times.
constexpr double kMostSwapPasses = 1000;
constexpr double kLeastSwapPasses = 20;
constexpr double kSwappedArcs = 1e7;
constexpr Vertex kVerticesPerThread = 100;

bool is_narrower(const Layout& one, const Layout& other) {
  return one.bandwidth < other.bandwidth;
}

void keep_narrower(Layout& best, Layout other) {
  if (is_narrower(other, best)) best = std::move(other);
}

/// The vertex of highest degree needs room for its neighbours on its two sides.
bool is_optimal(const GraphView& graph, const Layout& layout) {
  return layout.bandwidth <= (graph.largest_degree() + Offset{1}) / 2;
}

/// Reversal keeps the band of a level-by-level order and lowers its profile.
Layout reversed(const GraphView& graph, const Order& order, Vertex unweighted_bandwidth) {
  Order backwards(order.rbegin(), order.rend());
  if (graph.total_weight() != graph.size) return measured(graph, std::move(backwards));
  return {std::move(backwards), unweighted_bandwidth};
}

Layout reverse_cuthill_mckee(const GraphView& graph, const LevelStructure& levels) {
  return reversed(graph, levels.order, levels.bandwidth);
}

Layout classical_layout(const GraphView& graph, const Endpoints& ends) {
  Layout best = reverse_cuthill_mckee(graph, ends.end);
  keep_narrower(best, reverse_cuthill_mckee(graph, ends.start));
  const MergedLevels levels = merge_levels(graph, ends);
  if (levels.width * kBandPerWidth < best.bandwidth) {
    const Layout numbered = number_levels(graph, levels);
    keep_narrower(best, reversed(graph, numbered.order, numbered.bandwidth));
  }
  return best;
}

/// Cuthill-McKee back and forth, each time from the whole last stretch of the previous order. A single
/// root bends the levels around it; a row of roots makes them run straight across.
Layout with_restarts(const GraphView& graph, Layout best, int restarts, double root_share) {
  const double vertices_per_row = static_cast<double>(graph.size) / graph.total_weight();
  Layout latest = best;
  for (int restart = 0; restart < restarts; ++restart) {
    const Vertex roots =
        std::clamp(static_cast<Vertex>(root_share * latest.bandwidth * vertices_per_row), 1, graph.size);
    latest = reverse_cuthill_mckee(graph,
                                   LevelStructure(graph, {latest.order.data(), latest.order.data() + roots}));
    if (is_narrower(latest, best)) best = latest;
  }
  return best;
}

/// Cuthill-McKee from both ends of further diagonals, each begun as far as possible from all earlier roots.
/// The longest diagonal is often not the one with the narrowest levels.
Layout with_other_diagonals(const GraphView& graph, const Endpoints& ends, Layout best) {
  std::vector<Distances> roots{ends.start.distance, ends.end.distance};
  const auto try_root = [&](Vertex root) {
    const LevelStructure levels(graph, root);
    if (levels.bandwidth < best.bandwidth) keep_narrower(best, reverse_cuthill_mckee(graph, levels));
    roots.push_back(levels.distance);
    return least_degree_vertex(graph, levels.last_level());
  };
  for (int diagonal = 0; diagonal < kOtherDiagonals; ++diagonal) try_root(try_root(farthest_from(roots)));
  return best;
}

Scored narrowest_order(const GraphView& graph, const Endpoints& ends, const Options& options);

/// A brick-shaped mesh has its narrowest band when it is numbered in layers parallel to a face. The face is
/// ordered recursively, and may have at most half of the vertices, which bounds the recursion.
Layout with_layers(const GraphView& graph, const Endpoints& ends, Layout best) {
  const double least_face = kLeastFaceShare * best.bandwidth * graph.size / graph.total_weight();
  if (count_of(ends.start.last_level()) < least_face) return best;
  const VertexList face = find_face(graph, ends.start);
  if (count_of(face) < least_face / 2 || 2 * count_of(face) > graph.size) return best;
  Order order = order_components(induced_subgraph(graph, face).view(), {},
                                 {narrowest_order, &Envelope::bandwidth, false, false})
                    .order;
  translate(order, face);
  keep_narrower(best, stack_layers(graph, order));
  return best;
}

Layout default_layout(const GraphView& graph, const Endpoints& ends) {
  Layout best = classical_layout(graph, ends);
  if (is_optimal(graph, best)) return best;
  best = with_restarts(graph, with_other_diagonals(graph, ends, std::move(best)), kRestarts, kRootShare);
  best = with_layers(graph, ends, std::move(best));
  narrow_by_resorting(graph, best, kDefaultResorting);
  return best;
}

/// Odd starts move from the random root to the far side of the graph. Even starts do not, because some graphs
/// are best begun in the middle.
Layout layout_from_random_start(const GraphView& graph, int start, Random random) {
  LevelStructure levels(graph, random.below(graph.size));
  if (start % 2 == 1) levels = LevelStructure(graph, levels.order.back());
  const double root_share = 0.5 + 0.1 * random.below(6);
  return with_restarts(graph, reverse_cuthill_mckee(graph, levels), kRestarts + 1, root_share);
}

Layout strong_layout(const GraphView& graph, const Endpoints& ends, const Options& options) {
  Layout first = default_layout(graph, ends);
  if (is_optimal(graph, first)) return first;
  const auto arcs = static_cast<double>(graph.arc_count());
  const int sweeps =
      std::min(graph.size, static_cast<int>(std::clamp(kSweptArcs / arcs, kLeastSweeps, kMostSweeps)));
  const double swap_passes =
      std::min({kMostSwapPasses, kLeastSwapPasses + kSwappedArcs / arcs, kLeastSwapPasses * graph.size});
  const Random random(options.seed);
  std::vector<Layout> layouts(std::min(kStrongStarts, 1 + graph.size / kStrongFinalists), first);
  run_in_team(team_size(options.threads, graph.size / kVerticesPerThread), [&] {
    for_each_task(count_of(layouts), true, [&](int start) {
      if (start > 0) layouts[start] = layout_from_random_start(graph, start, random.branch(start));
      narrow_by_resorting(graph, layouts[start], {sweeps, 0.8F, 0.8F});
    });
    std::stable_sort(layouts.begin(), layouts.end(), is_narrower);
    for_each_task(std::min(count_of(layouts), kStrongFinalists), true, [&](int rank) {
      narrow_by_resorting(graph, layouts[rank], {2 * sweeps, 0.9F, 0.8F});
      narrow_by_swaps(graph, layouts[rank], swap_passes * arcs, random.branch(-1 - rank));
    });
  });
  return std::move(*std::min_element(layouts.begin(), layouts.end(), is_narrower));
}

Scored narrowest_order(const GraphView& graph, const Endpoints& ends, const Options& options) {
  Layout best = options.preset == Preset::Strong ? strong_layout(graph, ends, options)
                : options.preset == Preset::Fast ? classical_layout(graph, ends)
                                                 : default_layout(graph, ends);
  return {std::move(best.order), best.bandwidth};
}

}  // namespace
}  // namespace detail

Permutation gps_rcm(const Graph& graph, const Options& options) {
  const bool is_thorough = options.preset != Preset::Fast;
  return detail::order_by_components(
      graph, options, {detail::narrowest_order, &Envelope::bandwidth, is_thorough, is_thorough});
}

}  // namespace terrace
