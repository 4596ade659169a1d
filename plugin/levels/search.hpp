#pragma once

#include <limits>

#include "graph/graph_view.hpp"
#include "graph/vertex_sets.hpp"

namespace terrace::detail {

constexpr Vertex kUnreached = std::numeric_limits<Vertex>::max();

/// Breadth-first search from the first `seeds` entries of `queue`, whose distances must be 0, through
/// the vertices that are kUnreached. Appends those to `queue`, which needs one spare place, and returns
/// its length. After each vertex, `on_scanned` gets its place in the queue and the length so far.
template <class OnScanned>
Vertex search(GraphView graph, Vertex seeds, Vertex* distance, Vertex* queue, const OnScanned& on_scanned) {
  Offset tail = seeds;
  for (Offset head = 0; head < tail; ++head) {
    const Vertex vertex = queue[head];
    const Vertex next = distance[vertex] + 1;
    // No branch on "seen": it would be mispredicted about once per vertex.
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      const Vertex known = distance[neighbor];
      queue[tail] = neighbor;
      tail += static_cast<Offset>(known > next);
      distance[neighbor] = known < next ? known : next;
    }
    on_scanned(head, tail);
  }
  return static_cast<Vertex>(tail);
}

/// The same from one `source`.
Vertex search_from(const GraphView& graph, Vertex source, Vertex* distance, Vertex* queue);

/// The connected components by their lowest vertex, each in breadth-first order from it.
VertexSets connected_components(const GraphView& graph);

}  // namespace terrace::detail
