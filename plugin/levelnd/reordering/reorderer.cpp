#include "terrace/reorderer.hpp"

#include "base/graph/last_block.hpp"
#include "base/graph/scratch.hpp"
#include "base/support/profile.hpp"
#include "base/support/thread_count.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/policy/repair_rules.hpp"
#include "levelnd/reordering/repairable_order.hpp"

namespace terrace {
using detail::RepairableOrder;

struct Reorderer::State {
  Graph graph;
  RepairableOrder kept;
  Permutation order;
  std::uint64_t step = 0;
  detail::Drift drift;
  /// If this throws, the state is unchanged.
  void update(const Graph& next, const detail::Changes& changes, const Options& options) {
    const detail::GraphView view = detail::view_of(next);
    const double changed = detail::count_of(changes.touched) + 1.0 * changes.gone_count;
    std::optional<detail::Drift> now = drift_after_change(drift, changed, next.size());
    RepairableOrder best = now ? repaired(kept, view, changes, options, step) : RepairableOrder();
    if (!now || needs_fresh_order(*now, best.factor.flops)) {
      detail::trace_plan(0, "fresh start", next.size());
      RepairableOrder fresh = detail::divide_into_subdomains(view, level_nd(next, options));
      const bool is_fresh_better = !now || fresh.factor.flops < best.factor.flops;
      now = now ? drift_after_fresh_order(*now, best.factor.flops, fresh.factor.flops)
                : detail::first_drift(fresh.factor.flops);
      if (is_fresh_better) best = std::move(fresh);
    }
    Permutation result = detail::permutation_of(best.order);
    best.order = detail::VertexList();
    graph = Graph(next);
    kept = std::move(best);
    order = std::move(result);
    drift = *now;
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
