#include "envelope/plain_rcm.hpp"

#include "base/levels/search.hpp"

namespace terrace::detail {

Buffer<Vertex> vertices_by_degree(const GraphView& graph) {
  Buffer<Vertex> next(graph.largest_degree() + Offset{2}, 0);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) ++next[graph.degree(vertex) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<Vertex> sorted(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) sorted[next[graph.degree(vertex)]++] = vertex;
  return sorted;
}

Buffer<Vertex> rows_sorted_like(const GraphView& graph, VertexSpan vertices) {
  Buffer<Vertex> targets(graph.arc_count());
  Buffer<Vertex*> next(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex)
    next[vertex] = targets.data() + graph.offsets[vertex];
  for (const Vertex vertex : vertices) {
    for (const Vertex neighbor : graph.neighbors(vertex)) *next[neighbor]++ = vertex;
  }
  return targets;
}

Scored plain_rcm(const GraphView& given, const GraphView& sorted) {
  constexpr int kMostRestarts = 8;  // Two or three are usual, but graphs exist that need about sqrt(n).
  Buffer<Mark> marks(given.size, kUnseen);
  Buffer<Vertex> distances(given.size);
  Scored result{Order(given.size + Offset{1}), 0};
  Vertex* queue = result.order.data();
  for (Vertex first = 0; first < given.size; ++first) {
    if (marks[first] == kSeen) continue;
    queue[0] = first;
    for (Vertex restart = 0, depth = -1; restart <= kMostRestarts; ++restart) {
      const Vertex root = queue[0];
      Vertex* end = queue + search(given, 1, marks.data(), queue, distances.data()).count;
      for (const Vertex member : VertexSpan(queue, end)) marks[member] = kUnseen;
      if (distances[end[-1]] <= depth) break;
      depth = distances[end[-1]];
      const Vertex* last_level =
          std::partition_point(queue, end, [&](Vertex member) { return distances[member] < depth; });
      queue[0] = depth + 1 == end - queue ? root : least_degree_vertex(given, {last_level, end});
    }
    const Reach reach = search(sorted, 1, marks.data(), queue, distances.data());
    std::reverse(queue, queue + reach.count);
    queue += reach.count;
    result.figure = std::max<std::int64_t>(result.figure, reach.widest);
  }
  result.order.pop_back();
  return result;
}

}  // namespace terrace::detail
