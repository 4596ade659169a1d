#include "levels/search.hpp"

namespace terrace::detail {

Vertex search_from(const GraphView& graph, Vertex source, Vertex* distance, Vertex* queue) {
  queue[0] = source;
  distance[source] = 0;
  return search(graph, 1, distance, queue, [](Offset /*head*/, Offset /*tail*/) {});
}

VertexSets connected_components(const GraphView& graph) {
  Buffer<Vertex> distance(graph.size, kUnreached);
  VertexList members(graph.size + Offset{1});
  std::vector<Offset> ends;
  Vertex found = 0;
  for (Vertex root = 0; found < graph.size; ++root) {
    if (distance[root] != kUnreached) continue;
    found += search_from(graph, root, distance.data(), members.data() + found);
    ends.push_back(found);
  }
  members.pop_back();
  return {std::move(members), std::move(ends)};
}

}  // namespace terrace::detail
