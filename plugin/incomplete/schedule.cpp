// The vertices are admitted in windows of the graph's own numbering, so that the solves stay in the cache.
// Within a window they go in levels that do not wait for each other, so that the processor can overlap their
// rows.
#include "incomplete/schedule.hpp"

#include <array>

#include "base/graph/subgraph.hpp"

namespace terrace::detail {
namespace {

/// Wider windows make longer levels, and need more of the cache.
constexpr Vertex kWindow = 2048;
constexpr Vertex kLengths = 16;

/// Puts rows of equal length together, so that the processor can predict the loops over them.
void sort_by_length(Span<Vertex> level, const VertexFlags& length_of, VertexList& spare) {
  if (level.size() < kLengths) return;
  std::array<Vertex, kLengths + 1> next{};
  for (const Vertex vertex : level) ++next[length_of[vertex] + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  spare.assign(level.begin(), level.end());
  for (const Vertex vertex : spare) level[next[length_of[vertex]]++] = vertex;
}

}  // namespace

VertexList quickest_to_solve(const GraphView& graph, VertexSpan order) {
  const Buffer<Vertex> position = positions_in(order, graph.size);
  VertexList waits_for(
      graph.size);  // It falls below 0 for a vertex that is not yet admitted, or already placed.
  VertexFlags length_of(graph.size);
  VertexList result(graph.size + Offset{1});
  VertexList spare;
  for (Vertex admitted = 0, head = 0, tail = 0; admitted < graph.size;) {
    for (const Vertex end = admitted + std::min(kWindow, graph.size - admitted); admitted < end; ++admitted) {
      Vertex earlier = 0;
      for (const Vertex neighbor : graph.neighbors(admitted))
        earlier += static_cast<Vertex>(position[neighbor] < position[admitted]);
      length_of[admitted] = static_cast<std::uint8_t>(earlier % kLengths);
      result[tail] = admitted;
      tail += static_cast<Vertex>((waits_for[admitted] += earlier) == 0);
    }
    while (head < tail) {
      const Span<Vertex> level(result.data() + std::exchange(head, tail), result.data() + tail);
      sort_by_length(level, length_of, spare);
      for (const Vertex vertex : level) {
        for (const Vertex neighbor : graph.neighbors(vertex)) {
          result[tail] = neighbor;
          tail += static_cast<Vertex>(--waits_for[neighbor] == 0);
        }
      }
    }
  }
  result.pop_back();
  return result;
}

}  // namespace terrace::detail
