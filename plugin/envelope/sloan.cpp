#include <algorithm>
#include <array>

#include "base/support/parallel.hpp"
#include "base/support/random.hpp"
#include "envelope/exchanges.hpp"

namespace terrace {
namespace detail {
namespace {

/// The cost of one more vertex in the front, in levels. Sloan's 2 suits meshes, and Reid and Scott's 16 suits
/// graphs whose levels are a poor guide. Regrowing along a good order does best with values in between.
constexpr double kMeshCost = 2;
constexpr double kNetworkCost = 16;
constexpr std::array<double, 2> kRegrowthCosts{8, 4};

/// How far an exchange may move a vertex. Time grows with it where fronts are wide.
constexpr Vertex kDefaultReach = 128;
constexpr Vertex kStrongReach = 2000;

constexpr int kStrongSloanStarts = 8;
/// Each start regrows first under a heavily smoothed guide, and then under a lightly smoothed one.
constexpr std::array<int, 2> kSmoothingSweeps{12, 3};
/// Rounds of exchanges end when one gains less than this share, or after kMostRounds.
constexpr double kLeastGain = 2e-4;
constexpr int kMostRounds = 10;
constexpr Vertex kSloanVerticesPerThread = 200;

/// Grows fronts under various guides and keeps the lowest profile.
class ProfileSearch {
 public:
  ProfileSearch(const GraphView& graph, Vertex depth)
      : graph_(graph), depth_(depth), grower_(graph), guide_(graph.size) {}

  Skyline& best() { return best_; }

  /// Sloan's method proper: from `start` towards the root of `goal`.
  void grow_towards(const LevelStructure& goal, Vertex start, double growth_cost) {
    const auto depth = static_cast<float>(goal.eccentricity());
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex)
      guide_[vertex] = depth - static_cast<float>(goal.distance[vertex]);
    keep(grower_.grow(start, guide_, depth, growth_cost));
  }

  /// Grows a front along the reverse of the best order so far. That order is a better guide than distances
  /// are, especially once averaging over neighbours has smoothed it.
  void regrow(double growth_cost, int smoothing_sweeps) {
    const auto depth = static_cast<float>(depth_);
    const float step = depth / static_cast<float>(graph_.size);
    for (Vertex place = 0; place < graph_.size; ++place) {
      guide_[best_.order[place]] = step * static_cast<float>(graph_.size - 1 - place);
    }
    for (int sweep = 0; sweep < smoothing_sweeps; ++sweep) smooth_guide(depth);
    const auto start = static_cast<Vertex>(std::min_element(guide_.begin(), guide_.end()) - guide_.begin());
    keep(grower_.grow(start, guide_, depth, growth_cost));
  }

 private:
  void keep(Skyline skyline) {
    if (best_.order.empty() || skyline.profile < best_.profile) best_ = std::move(skyline);
  }

  void smooth_guide(float depth) {
    constexpr float kOverRelaxation = 1.5F;
    for (const Vertex vertex : best_.order) {
      float sum = 0;
      for (const Vertex neighbor : graph_.neighbors(vertex)) sum += guide_[neighbor];
      const float change = sum / static_cast<float>(graph_.degree(vertex)) - guide_[vertex];
      guide_[vertex] = std::min(std::max(guide_[vertex] + kOverRelaxation * change, 0.0F), depth);
    }
  }

  GraphView graph_;
  Vertex depth_;
  FrontGrower grower_;
  Buffer<float> guide_;
  Skyline best_;
};

void grow_both_ways(ProfileSearch& search, const Endpoints& ends) {
  search.grow_towards(ends.end, ends.start.root(), kMeshCost);
  search.grow_towards(ends.start, ends.end.root(), kNetworkCost);
}

/// Exchanges also make moves without a gain, so their result is kept only if its profile is strictly lower.
template <class Moves>
Skyline exchanged(const GraphView& graph, Skyline skyline, Vertex reach, const Moves& make_moves) {
  Skyline moved = skyline;
  Exchanger exchanger(graph, moved, reach);
  make_moves(exchanger, moved);
  return moved.profile < skyline.profile ? std::move(moved) : std::move(skyline);
}

void move_down_once(Exchanger& exchanger, const Skyline& /*skyline*/) {
  exchanger.move_down();
}

Skyline default_skyline(const GraphView& graph, const Endpoints& ends) {
  ProfileSearch search(graph, ends.end.eccentricity());
  grow_both_ways(search, ends);
  for (const double cost : kRegrowthCosts) search.regrow(cost, 0);
  return exchanged(graph, std::move(search.best()), kDefaultReach, move_down_once);
}

Skyline skyline_from_random_start(const GraphView& graph, Random random) {
  const LevelStructure start(graph, random.below(graph.size));
  const LevelStructure goal(graph, least_degree_vertex(graph, start.last_level()));
  ProfileSearch search(graph, goal.eccentricity());
  search.grow_towards(goal, least_degree_vertex(graph, goal.last_level()), kMeshCost);
  search.grow_towards(start, goal.root(), kNetworkCost);
  for (const int sweeps : kSmoothingSweeps) {
    for (const double cost : {kRegrowthCosts[1], kRegrowthCosts[0], kMeshCost, kNetworkCost})
      search.regrow(cost, sweeps);
  }
  return exchanged(graph, std::move(search.best()), kDefaultReach, move_down_once);
}

void exchange_until_settled(Exchanger& exchanger, const Skyline& skyline) {
  for (int round = 0; round < kMostRounds; ++round) {
    const auto before = static_cast<double>(skyline.profile);
    exchanger.move_down();
    exchanger.move_up();
    exchanger.mirror();
    if (static_cast<double>(skyline.profile) > (1 - kLeastGain) * before) break;
  }
}

Skyline strong_skyline(const GraphView& graph, const Endpoints& ends, const Options& options) {
  std::vector<Skyline> found(1 + std::min(kStrongSloanStarts, graph.size / kStrongSloanStarts));
  run_in_team(team_size(options.threads, graph.size / kSloanVerticesPerThread), [&] {
    for_each_task(count_of(found), true, [&](int start) {
      found[start] = start == 0 ? default_skyline(graph, ends)
                                : skyline_from_random_start(graph, Random(options.seed).branch(start));
    });
  });
  const auto is_lower = [](const Skyline& one, const Skyline& other) { return one.profile < other.profile; };
  Skyline best = std::move(*std::min_element(found.begin(), found.end(), is_lower));
  return exchanged(graph, std::move(best), kStrongReach, exchange_until_settled);
}

Skyline fast_skyline(const GraphView& graph, const Endpoints& ends) {
  ProfileSearch search(graph, ends.end.eccentricity());
  grow_both_ways(search, ends);
  return std::move(search.best());
}

Scored lowest_order(const GraphView& graph, const Endpoints& ends, const Options& options) {
  Skyline best = options.preset == Preset::Strong ? strong_skyline(graph, ends, options)
                 : options.preset == Preset::Fast ? fast_skyline(graph, ends)
                                                  : default_skyline(graph, ends);
  return {std::move(best.order), best.profile};
}

}  // namespace
}  // namespace detail

Permutation sloan(const Graph& graph, const Options& options) {
  return detail::order_by_components(graph, options, {detail::lowest_order, &Envelope::profile, true, false});
}

}  // namespace terrace
