#pragma once

#include <limits>

#include "graph/graph_view.hpp"
#include "graph/vertex_sets.hpp"

namespace terrace::detail {

constexpr Vertex kUnreached = std::numeric_limits<Vertex>::max();

enum Mark : std::uint8_t { kSeen = 0, kUnseen = 1 };

/// Breadth-first search from the first `seeds` entries of `queue` through the unseen vertices, which it
/// marks and appends. The queue needs one spare place; its length is returned. After each vertex,
/// `on_scanned` gets that vertex, its level, and how many vertices then wait behind it.
template <class OnScanned>
Vertex search(GraphView graph, Vertex seeds, Mark* marks, Vertex* queue, const OnScanned& on_scanned) {
  for (Vertex seed = 0; seed < seeds; ++seed) marks[queue[seed]] = kSeen;
  const Vertex* head = queue;
  Vertex* tail = queue + seeds;
  for (Vertex level = 0; head != tail; ++level) {
    for (const Vertex* level_end = tail; head != level_end;) {
      const Vertex vertex = *head++;
      // A branch on the mark would be mispredicted about once per vertex, and storing a constant keeps
      // one visit of a neighbour from waiting for the one before.
      for (const Vertex neighbor : graph.neighbors(vertex)) {
        *tail = neighbor;
        tail += std::exchange(marks[neighbor], kSeen);
      }
      on_scanned(vertex, level, tail - head);
    }
  }
  return static_cast<Vertex>(tail - queue);
}

/// The same from one `source`, when only the queue is wanted.
Vertex search_from(const GraphView& graph, Vertex source, Mark* marks, Vertex* queue);

/// The connected components by their lowest vertex, each in breadth-first order from it.
VertexSets connected_components(const GraphView& graph);

}  // namespace terrace::detail
