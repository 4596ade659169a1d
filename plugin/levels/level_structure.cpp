#include "levels/level_structure.hpp"

#include <algorithm>

#include "levels/search.hpp"

namespace terrace::detail {

LevelStructure::LevelStructure(const GraphView& graph, VertexSpan roots)
    : order(graph.size + Offset{1}), distance(graph.size, kUnreached) {
  std::copy(roots.begin(), roots.end(), order.begin());
  for (const Vertex root : roots) distance[root] = 0;
  Offset widest = 0;
  const auto measure = [&widest](Offset head, Offset tail) { widest = std::max(widest, tail - head); };
  order.resize(search(graph, count_of(roots), distance.data(), order.data(), measure));
  bandwidth = static_cast<Vertex>(widest - 1);
}

VertexSpan LevelStructure::last_level() const {
  const Vertex* end = order.data() + order.size();
  const Vertex last = eccentricity();
  return {std::partition_point(order.data(), end, [&](Vertex vertex) { return distance[vertex] < last; }),
          end};
}

Vertex least_degree_vertex(const GraphView& graph, VertexSpan vertices) {
  return *std::min_element(vertices.begin(), vertices.end(),
                           [&](Vertex one, Vertex other) { return graph.degree(one) < graph.degree(other); });
}

}  // namespace terrace::detail
