// When to repair an order, and when to start afresh.
#include "terrace/reorderer.hpp"

#include <cmath>

#include "dissection/effort.hpp"
#include "graph/scratch.hpp"
#include "reduction/last_block.hpp"
#include "reordering/kept_order.hpp"
#include "support/thread_count.hpp"

namespace terrace {
namespace {

using detail::KeptOrder;

/// A graph in which more than this share of the vertices has changed is unrelated.
constexpr double kMostChangedShare = 0.25;

/// What a fresh order would cost is unknown until one is made. So one is made once the drift passes an
/// allowance: the change in the logarithm of the flops, plus this much for changing every vertex, which may
/// open better cuts.
constexpr double kDriftOfAllVertices = 0.3;
/// A smaller change counts as this share, since a few vertices in the right place can open a cut too.
constexpr double kLeastCountedShare = 0.004;
/// The allowance then moves so that a repaired order would have lost this share by that time. Less gives
/// fewer flops and more fresh starts.
constexpr double kWantedLoss = 0.04;
constexpr double kFirstAllowance = 0.08;
constexpr double kLeastAllowance = 0.04;
constexpr double kMostAllowance = 0.2;
constexpr double kMostAllowanceChange = 2;

}  // namespace

struct Reorderer::State {
  Graph graph;
  KeptOrder kept;
  Permutation order;
  std::uint64_t step = 0;
  /// Since the last fresh order.
  struct Drift {
    double first_flops = 0;
    double changed_share = 0;
    double allowance = kFirstAllowance;

    [[nodiscard]] double at(double flops) const {
      return std::abs(std::log(flops / first_flops)) + kDriftOfAllVertices * changed_share;
    }
  } drift;

  /// Leaves all as it was if it throws.
  void update(const Graph& next, const detail::Changes& changes, const Options& options) {
    const detail::GraphView view = detail::view_of(next);
    const double share =
        (detail::count_of(changes.touched) + 1.0 * changes.gone_count) / std::max(1, next.size());
    const bool is_related = graph.size() > 0 && next.size() > 0 && share <= kMostChangedShare;
    Drift now = is_related ? Drift{drift.first_flops,
                                   drift.changed_share + std::max(share, kLeastCountedShare), drift.allowance}
                           : Drift{};
    KeptOrder best = is_related ? repaired(kept, view, changes, options, step) : KeptOrder();
    if (!is_related || now.at(best.factor.flops) > now.allowance) {
      KeptOrder fresh = detail::keep(view, level_nd(next, options));
      if (is_related) {
        const double loss =
            std::max(std::log(best.factor.flops / fresh.factor.flops), kWantedLoss / kMostAllowanceChange);
        now.allowance = std::clamp(now.allowance * std::max(kWantedLoss / loss, 1 / kMostAllowanceChange),
                                   kLeastAllowance, kMostAllowance);
      }
      if (!is_related || fresh.factor.flops < best.factor.flops) best = std::move(fresh);
      now = {best.factor.flops, 0, now.allowance};
    }
    Permutation result = detail::permutation_of(best.order);
    best.order = detail::VertexList();
    graph = Graph(next);
    kept = std::move(best);
    order = std::move(result);
    drift = now;
    ++step;
  }
};

Reorderer::Reorderer(Options options) : options_(std::move(options)) {
  detail::check_threads(options_.threads);
  detail::dissection_effort(options_);
}

Reorderer::Reorderer(Reorderer&& other) noexcept = default;
Reorderer& Reorderer::operator=(Reorderer&& other) noexcept = default;
Reorderer::~Reorderer() = default;

Permutation Reorderer::order(const Graph& graph) {
  if (!state_) state_ = std::make_unique<State>();
  return order(graph, detail::match_by_rows(detail::view_of(state_->graph), detail::view_of(graph)));
}

Permutation Reorderer::order(const Graph& graph, const std::vector<Vertex>& old_of_vertex) {
  if (!state_) state_ = std::make_unique<State>();
  const detail::Changes changes =
      find_changes(detail::view_of(state_->graph), detail::view_of(graph), old_of_vertex);
  detail::check_last(graph.size(), options_.last);
  if (!changes.is_empty() || !changes.keeps_numbers) state_->update(graph, changes, options_);
  return state_->order;
}

FactorSize Reorderer::factor_size() const {
  return state_ ? state_->kept.factor : FactorSize{};
}

}  // namespace terrace
