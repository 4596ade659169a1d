#include "base/levels/level_structure.hpp"

#include <algorithm>

#include "base/levels/search.hpp"

namespace terrace::detail {

LevelStructure::LevelStructure(const GraphView& graph, VertexSpan roots)
    : order(graph.size + Offset{1}), distance(graph.size) {
  std::copy(roots.begin(), roots.end(), order.begin());
  Buffer<Mark> marks(graph.size, kUnseen);
  const Reach reach = search(graph, count_of(roots), marks.data(), order.data(), distance.data());
  order.resize(reach.count);
  bandwidth = reach.widest;
  for (Vertex vertex = 0; count_of(order) < graph.size && vertex < graph.size; ++vertex) {
    if (marks[vertex] == kUnseen) distance[vertex] = kUnreached;
  }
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
