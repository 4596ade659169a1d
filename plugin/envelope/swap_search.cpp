#include "envelope/swap_search.hpp"

#include <algorithm>

#include "base/graph/subgraph.hpp"

namespace terrace::detail {
namespace {

/// How many nearby vertices are moved along with each stretched vertex (an end of an overlong edge).
constexpr int kShakes = 2;
/// Of the swaps that raise the excess by 1, one in this many is taken, to get out of local optima.
constexpr int kOddsAgainstWorse = 10;

/// Works on positions and ignores weights; a weighted result is checked before it is kept.
class SwapSearch {
 public:
  SwapSearch(const GraphView& graph, const Order& order, double arc_budget, Random random)
      : graph_(graph),
        order_(order),
        position_(positions_in(order, graph.size)),
        is_listed_(graph.size, 0),
        arcs_left_(arc_budget),
        random_(random) {}

  [[nodiscard]] const Order& order() const { return order_; }

  /// Whether the bandwidth could be lowered within the budget.
  bool narrow_once() {
    limit_ = -1;
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex)
      limit_ = std::max(limit_, window(vertex).second - position_[vertex] - 1);
    if (limit_ < 1) return false;
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) list_if_stretched(vertex);
    while (!stretched_.empty() && arcs_left_ > 0) {
      const Vertex index = random_.below(count_of(stretched_));
      const Vertex vertex = stretched_[index];
      if (excess(vertex, position_[vertex]) > 0) {
        try_to_move(vertex);
        // Shaking a vertex near by makes room that the stretched one cannot make for itself.
        for (int shake = 0; shake < kShakes; ++shake) {
          const Offset near =
              Offset{position_[vertex]} - limit_ + Offset{2} * random_.below(limit_) + random_.below(2);
          try_to_move(order_[std::clamp<Offset>(near, 0, graph_.size - 1)]);
        }
        continue;
      }
      is_listed_[vertex] = 0;
      stretched_[index] = stretched_.back();
      stretched_.pop_back();
    }
    return stretched_.empty();
  }

 private:
  /// The lowest and highest position of a neighbour.
  std::pair<Vertex, Vertex> window(Vertex vertex) {
    arcs_left_ -= graph_.degree(vertex);
    std::pair<Vertex, Vertex> extremes{graph_.size, 0};
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      extremes = {std::min(extremes.first, position_[neighbor]),
                  std::max(extremes.second, position_[neighbor])};
    }
    return extremes;
  }

  /// By how much the edges of `vertex` would pass the limit if it stood at `place`.
  Offset excess(Vertex vertex, Vertex place) {
    arcs_left_ -= graph_.degree(vertex);
    Offset total = 0;
    for (const Vertex neighbor : graph_.neighbors(vertex))
      total += std::max(0, std::abs(position_[neighbor] - place) - limit_);
    return total;
  }

  void list_if_stretched(Vertex vertex) {
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      if (std::abs(position_[neighbor] - position_[vertex]) <= limit_) continue;
      for (const Vertex end : {vertex, neighbor}) {
        if (std::exchange(is_listed_[end], 1) == 0) stretched_.push_back(end);
      }
    }
  }

  void try_to_move(Vertex vertex) {
    const Vertex from = position_[vertex];
    const auto [lowest, highest] = window(vertex);
    const Offset one = Offset{highest} - limit_;
    const Offset other_end = Offset{lowest} + limit_;
    const Offset first = std::max<Offset>(0, std::min(one, other_end) - 1);
    const Offset last = std::min<Offset>(graph_.size - 1, std::max(one, other_end) + 1);
    const Vertex to = static_cast<Vertex>(first) + random_.below(static_cast<Vertex>(last - first + 1));
    const Vertex other = order_[to];
    const Offset before = excess(vertex, from) + excess(other, to);
    std::swap(position_[vertex], position_[other]);
    const Offset growth = excess(vertex, to) + excess(other, from) - before;
    if (growth > 0 && (growth > 1 || random_.below(kOddsAgainstWorse) != 0)) {
      std::swap(position_[vertex], position_[other]);
      return;
    }
    std::swap(order_[from], order_[to]);
    list_if_stretched(vertex);
    list_if_stretched(other);
  }

  GraphView graph_;
  Order order_;
  Buffer<Vertex> position_;
  Buffer<std::uint8_t> is_listed_;
  VertexList stretched_;  ///< Every end of an edge that is too long, and some that no longer are.
  Vertex limit_ = 0;
  double arcs_left_;
  Random random_;
};

}  // namespace

void narrow_by_swaps(const GraphView& graph, Layout& layout, double arc_budget, Random random) {
  SwapSearch search(graph, layout.order, arc_budget, random);
  while (search.narrow_once()) {
    Layout found = measured(graph, search.order());
    if (found.bandwidth < layout.bandwidth) layout = std::move(found);
  }
}

}  // namespace terrace::detail
