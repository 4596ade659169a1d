#include "levels/search.hpp"

namespace terrace::detail {

Vertex search_from(const GraphView& graph, Vertex source, Mark* marks, Vertex* queue) {
  queue[0] = source;
  return search(graph, 1, marks, queue, [](Vertex /*vertex*/, Vertex /*level*/, Offset /*waiting*/) {});
}

VertexSets connected_components(const GraphView& graph) {
  Buffer<Mark> marks(graph.size, kUnseen);
  VertexList members(graph.size + Offset{1});
  std::vector<Offset> ends;
  Vertex found = 0;
  for (Vertex root = 0; found < graph.size; ++root) {
    if (marks[root] == kSeen) continue;
    found += search_from(graph, root, marks.data(), members.data() + found);
    ends.push_back(found);
  }
  members.pop_back();
  return {std::move(members), std::move(ends)};
}

}  // namespace terrace::detail
