#include "pivoting/saddle/valued_graph.hpp"

#include "base/graph/invariants.hpp"

namespace terrace::detail {

ValuedGraph::ValuedGraph(const GraphView& graph, const Entries& entries)
    : graph_(graph), diagonal_(graph.size), entries_(graph.arc_count()), mirrors_(graph.arc_count()) {
  TERRACE_ASSERT(has_sorted_rows(graph));
  bool has_lower = false;
  bool has_upper = false;
  entries([&](Vertex row, Vertex column, double value) {
    if (row == column) diagonal_[row] += value;
    has_lower = has_lower || row > column;
    has_upper = has_upper || row < column;
    const VertexSpan neighbors = graph.neighbors(row);
    const Vertex* place = std::lower_bound(neighbors.begin(), neighbors.end(), column);
    if (place != neighbors.end() && *place == column) entries_[place - graph.targets] += value;
  });
  // The rows are sorted, so going through the arcs meets the reverse arcs of each row in their order.
  std::vector<Offset> next(graph.offsets, graph.offsets + graph.size);
  for (Offset arc = 0; arc < graph.arc_count(); ++arc) mirrors_[next[graph.targets[arc]]++] = entries_[arc];
  if (has_lower && has_upper) return;
  for (Offset arc = 0; arc < graph.arc_count(); ++arc) mirrors_[arc] = entries_[arc] += mirrors_[arc];
}

}  // namespace terrace::detail
