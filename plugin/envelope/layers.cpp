#include "envelope/layers.hpp"

#include <cstdlib>

#include "base/graph/subgraph.hpp"

namespace terrace::detail {
namespace {

/// The sum of the positions of the neighbours of `vertex` in `level`, each counted from 1.
std::int64_t sum_in_level(const GraphView& graph, const LevelStructure& levels,
                          const Buffer<Vertex>& position, Vertex vertex, Vertex level) {
  std::int64_t sum = 0;
  for_vertex_and_neighbors(
      graph, vertex, [&](Vertex near) { sum += levels.distance[near] == level ? position[near] + 1 : 0; });
  return sum;
}

}  // namespace

VertexList find_face(const GraphView& graph, const LevelStructure& from_corner) {
  const VertexSpan shell = from_corner.last_level();
  const Vertex middle = *std::max_element(shell.begin(), shell.end(), [&](Vertex one, Vertex other) {
    return graph.degree(one) < graph.degree(other);
  });
  const LevelStructure from_middle(graph, middle);
  return {from_middle.last_level().begin(), from_middle.last_level().end()};
}

// Vertex u lies straight below v, in the previous level, if u and its neighbours in that level are exactly
// v's neighbours there. The two sets are compared by the sums of their positions.
Layout stack_layers(const GraphView& graph, VertexSpan face) {
  LevelStructure levels(graph, face);
  Order& order = levels.order;
  Buffer<Vertex> position = positions_in(face, graph.size);
  Buffer<std::int64_t> own_sum(graph.size);
  std::vector<std::pair<Vertex, Vertex>> keyed;
  for (Vertex first = 0, end = count_of(face), level = 0; end < graph.size; ++level) {
    for (Vertex place = first; place < end; ++place)
      own_sum[order[place]] = sum_in_level(graph, levels, position, order[place], level);
    keyed.clear();
    for (first = end; end < graph.size && levels.distance[order[end]] == level + 1; ++end) {
      const std::int64_t sum = sum_in_level(graph, levels, position, order[end], level);
      std::pair<std::int64_t, Vertex> nearest{std::numeric_limits<std::int64_t>::max(), 0};
      for (const Vertex below : graph.neighbors(order[end])) {
        if (levels.distance[below] == level)
          nearest = std::min(nearest, {std::abs(own_sum[below] - sum), position[below]});
      }
      keyed.emplace_back(nearest.second, order[end]);
    }
    std::sort(keyed.begin(), keyed.end());
    for (Vertex place = first; place < end; ++place)
      position[order[place] = keyed[place - first].second] = place;
  }
  return measured(graph, std::move(order));
}

}  // namespace terrace::detail
