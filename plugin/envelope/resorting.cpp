#include "envelope/resorting.hpp"

#include <algorithm>

namespace terrace::detail {
namespace {

/// The share of an edge's excess length by which each end moves. Above one half the ends overshoot,
/// which carries a change along the order in fewer sweeps.
constexpr float kPull = 0.75F;

class Resorter {
 public:
  Resorter(const GraphView& graph, const Order& order)
      : graph_(graph),
        rows_(graph),
        order_(order),
        sorted_(graph.size),
        previous_(graph.size),
        slots_(graph.size),
        slots_per_row_(static_cast<double>(graph.size) / graph.total_weight()) {
    rows_.lay_out(order_);
    for (Vertex vertex = 0; vertex < graph.size; ++vertex) previous_[vertex] = rows_.of(vertex).first;
  }

  /// Measures the current order, keeps it if it is the best, and finds each vertex's next place.
  void weigh(Layout& best, const ResortingEffort& effort, bool keep_tie) {
    const auto taut = static_cast<Weight>(effort.taut_share * static_cast<float>(best.bandwidth));
    Weight bandwidth = 0;
    std::int64_t gain_if_reversed = 0;
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
      const Rows::Range own = rows_.of(vertex);
      const Rows::Range span = rows_.around(vertex);
      const Weight behind = own.last - span.first;
      const Weight ahead = span.last - own.first;
      bandwidth = std::max(bandwidth, behind);
      gain_if_reversed += behind - ahead;
      const Weight pull = std::max(ahead, taut) - std::max(behind, taut);
      const Weight last_move = own.first - std::exchange(previous_[vertex], own.first);
      const float move = kPull * static_cast<float>(pull) + effort.momentum * static_cast<float>(last_move);
      const double slot = (own.first + 0.5 * graph_.weights[vertex] + move) * slots_per_row_;
      slots_[vertex] = static_cast<Vertex>(std::min(std::max(slot, 0.0), graph_.size - 1.0));
    }
    if (bandwidth >= best.bandwidth && !keep_tie) return;
    best = {order_, bandwidth};
    if (gain_if_reversed > 0) std::reverse(best.order.begin(), best.order.end());
  }

  /// A counting sort, which keeps ties in their order.
  void sort() {
    next_.assign(graph_.size + Offset{1}, 0);
    for (const Vertex slot : slots_) ++next_[slot + 1];
    std::partial_sum(next_.begin(), next_.end(), next_.begin());
    for (const Vertex vertex : order_) sorted_[next_[slots_[vertex]]++] = vertex;
    order_.swap(sorted_);
    rows_.lay_out(order_);
  }

 private:
  GraphView graph_;
  Rows rows_;
  Order order_;
  Order sorted_;
  Buffer<Weight> previous_;
  Buffer<Vertex> slots_;
  Buffer<Vertex> next_;
  double slots_per_row_;
};

}  // namespace

void narrow_by_resorting(const GraphView& graph, Layout& layout, const ResortingEffort& effort) {
  Resorter resorter(graph, layout.order);
  resorter.weigh(layout, effort, true);
  for (int sweep = 0; sweep < effort.sweeps; ++sweep) {
    resorter.sort();
    resorter.weigh(layout, effort, false);
  }
}

}  // namespace terrace::detail
