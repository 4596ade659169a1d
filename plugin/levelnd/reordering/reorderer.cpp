// When to repair an order, and when to start afresh.
#include "terrace/reorderer.hpp"

#include <cmath>

#include "base/graph/last_block.hpp"
#include "base/graph/scratch.hpp"
#include "base/support/profile.hpp"
#include "base/support/thread_count.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/policy/thresholds.hpp"
#include "levelnd/reordering/kept_order.hpp"

namespace terrace {
namespace {

using detail::KeptOrder;

/// It halves or doubles at most, towards the drift at which a repaired order would lose kWantedLoss.
double next_allowance(double allowance, double loss) {
  const double change =
      detail::kWantedLoss / std::clamp(loss, detail::kWantedLoss / 2, 2 * detail::kWantedLoss);
  return std::clamp(allowance * change, detail::kWantedLoss, detail::kMostAllowance);
}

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
    double allowance = 2 * detail::kWantedLoss;

    [[nodiscard]] double at(double flops) const {
      return std::abs(std::log(flops / first_flops)) + detail::kDriftOfAllVertices * changed_share;
    }
  } drift;

  /// Leaves all as it was if it throws.
  void update(const Graph& next, const detail::Changes& changes, const Options& options) {
    const detail::GraphView view = detail::view_of(next);
    const double share =
        (detail::count_of(changes.touched) + 1.0 * changes.gone_count) / std::max(1, next.size());
    const bool is_related = graph.size() > 0 && next.size() > 0 && share <= detail::kMostChangedShare;
    Drift now =
        is_related ? Drift{drift.first_flops,
                           drift.changed_share + std::max(share, detail::kLeastCountedShare), drift.allowance}
                   : Drift{};
    KeptOrder best = is_related ? repaired(kept, view, changes, options, step) : KeptOrder();
    if (!is_related || now.at(best.factor.flops) > now.allowance) {
      detail::trace_plan(0, "fresh start", next.size());
      KeptOrder fresh = detail::keep(view, level_nd(next, options));
      if (is_related)
        now.allowance = next_allowance(now.allowance, std::log(best.factor.flops / fresh.factor.flops));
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
  detail::policy_of(options_);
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
