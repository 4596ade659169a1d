#include "envelope/front_growth.hpp"

#include <algorithm>
#include <cmath>

#include "base/symbolic/column_cost.hpp"

namespace terrace::detail {
namespace {

/// The resolution of the queue, which is lowered for very deep graphs; growth is capped to fit.
constexpr float kKeysPerLevel = 2;
constexpr float kMostGuideKeys = 1 << 20;
constexpr float kMostGrowthKeys = 1 << 16;
/// Without a floor, a huge hub would be numbered while hundreds of its neighbours are still outside.
constexpr float kDeepestDiscount = 0.1F;

}  // namespace

FrontGrower::FrontGrower(const GraphView& graph)
    : graph_(graph),
      full_growth_(graph.size),
      discount_(graph.size),
      states_(graph.size),
      fresh_(graph.size + Offset{1}),
      touched_(graph.size + Offset{1}) {
  const auto size = static_cast<float>(graph.size);
  const Weight total_weight = graph.total_weight();
  const float mean_weight = static_cast<float>(total_weight) / size;
  const float mean_growth = mean_weight * (1 + static_cast<float>(graph.arc_count()) / size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    Weight growth = graph.weights[vertex];
    if (total_weight == graph.size) {
      growth += graph.degree(vertex);
    } else {
      for (const Vertex neighbor : graph.neighbors(vertex)) growth += graph.weights[neighbor];
    }
    full_growth_[vertex] = growth;
    discount_[vertex] =
        std::max(kDeepestDiscount, std::sqrt(mean_growth / static_cast<float>(growth))) / mean_weight;
    largest_growth_ = std::max(largest_growth_, discount_[vertex] * static_cast<float>(growth));
  }
}

// A vertex is numbered as soon as it causes no growth, so only the others wait in the queue.
Skyline FrontGrower::grow(Vertex start, const Buffer<float>& guide, float guide_range, double growth_cost) {
  const float guide_scale = std::min(kKeysPerLevel, kMostGuideKeys / guide_range);
  const float growth_scale = static_cast<float>(growth_cost) * guide_scale;
  const float most_growth = std::min(largest_growth_ * growth_scale, kMostGrowthKeys);
  queue_.reset(graph_.size, static_cast<BucketQueue::Key>(most_growth + guide_range * guide_scale) + 2);
  is_outside_.assign(graph_.size, 1);
  for (Vertex vertex = 0; vertex < graph_.size; ++vertex) states_[vertex] = {full_growth_[vertex], kNoVertex};

  Skyline result{Order(graph_.size), 0};
  Vertex numbered = 0;
  std::int64_t front = 0;
  const auto number = [&](Vertex vertex) {
    const Weight weight = graph_.weights[result.order[numbered++] = vertex];
    front -= weight;
    result.profile += supernode_nonzeros(weight, front) - weight;
  };
  for (Vertex chosen = start; chosen != kNoVertex; chosen = queue_.pop()) {
    front += take_into_front(chosen, numbered);
    number(chosen);
    for (Vertex index = touched_count_ - 1; index >= 0; --index) {
      const Vertex vertex = touched_[index];
      if (const Weight growth = states_[vertex].growth; growth > 0) {
        const float local =
            std::min(static_cast<float>(growth) * discount_[vertex] * growth_scale, most_growth);
        queue_.update(vertex, static_cast<BucketQueue::Key>(local + guide[vertex] * guide_scale));
      } else if (vertex != chosen) {
        queue_.remove(vertex);
        number(vertex);
      }
    }
  }
  return result;
}

/// Returns the weight that joins the front.
inline Weight FrontGrower::take_into_front(Vertex chosen, Vertex step) {
  Vertex fresh_count = 0;
  for_vertex_and_neighbors(graph_, chosen, [&](Vertex vertex) {
    fresh_[fresh_count] = vertex;
    fresh_count += std::exchange(is_outside_[vertex], 0);
  });
  Vertex touched_count = 0;
  Weight total = 0;
  for (const Vertex fresh : VertexSpan(fresh_.data(), fresh_.data() + fresh_count)) {
    const Weight weight = graph_.weights[fresh];
    total += weight;
    for_vertex_and_neighbors(graph_, fresh, [&](Vertex vertex) {
      State& state = states_[vertex];
      state.growth -= weight;
      touched_[touched_count] = vertex;
      touched_count += static_cast<Vertex>(std::exchange(state.touched_at, step) != step);
    });
  }
  touched_count_ = touched_count;
  return total;
}

}  // namespace terrace::detail
