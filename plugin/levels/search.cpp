#include "levels/search.hpp"

#include <array>
#include <utility>

namespace terrace::detail {
namespace {

/// Neighbours wait in batches of this size, which stay in the first-level cache.
constexpr std::ptrdiff_t kBatchSize = 1024;
/// How many places down the queue to start loading rows: enough to hide a miss, and soon enough used.
constexpr Vertex kLookAhead = 8;

/// What a search records beside its queue. Each includes the one before, and costs a little more.
enum Record { kQueueOnly, kDistances, kWidth };

// A branch on each mark would be mispredicted about once per vertex, and setting marks among the reads
// makes each read wait for the one before. So a batch only reads them, and what was unseen is admitted after.
template <Record kRecord>
Reach search_in_batches(GraphView graph, Vertex seeds, Mark* marks, Vertex* queue, Vertex* distances) {
  for (Vertex seed = 0; seed < seeds; ++seed) marks[queue[seed]] = kSeen;
  Offset tail = seeds;
  Offset widest = seeds - 1;
  std::array<Vertex, kBatchSize> batch;
  std::array<Vertex, kBatchSize> heads;  // Where the head of the queue stood when each joined the batch.
  Offset waiting = 0;
  const auto admit = [&](Vertex vertex, Offset head) {
    queue[tail] = vertex;
    tail += std::exchange(marks[vertex], kSeen);
    widest = std::max(widest, tail - head);
  };
  const auto admit_batch = [&] {
    for (Offset index = 0; index < waiting; ++index)
      admit(batch[index], kRecord == kWidth ? heads[index] : 0);
    waiting = 0;
  };
  for (Vertex head = 0, level = 0; head < tail; ++level) {
    for (const Offset level_end = tail; head < level_end;) {
      if (tail - head > 2 * kLookAhead) {
        const Vertex later = queue[head + 2 * kLookAhead];
        __builtin_prefetch(graph.offsets + later);
        if (kRecord >= kDistances) __builtin_prefetch(distances + later, 1);
        __builtin_prefetch(graph.targets + graph.offsets[queue[head + kLookAhead]]);
      }
      const Vertex vertex = queue[head++];
      if (kRecord >= kDistances) distances[vertex] = level;
      const VertexSpan neighbors = graph.neighbors(vertex);
      if (waiting + neighbors.size() > kBatchSize) {
        admit_batch();
        for (const Vertex neighbor : neighbors) admit(neighbor, head);
        continue;
      }
      for (const Vertex neighbor : neighbors) {
        batch[waiting] = neighbor;
        if (kRecord == kWidth) heads[waiting] = head;
        waiting += marks[neighbor];
      }
    }
    admit_batch();
  }
  return {static_cast<Vertex>(tail), kRecord == kWidth ? static_cast<Vertex>(widest) : 0};
}

}  // namespace

Reach search(const GraphView& graph, Vertex seeds, Mark* marks, Vertex* queue, Vertex* distances) {
  return search_in_batches<kWidth>(graph, seeds, marks, queue, distances);
}

Vertex search_from(const GraphView& graph, Vertex source, Mark* marks, Vertex* queue) {
  queue[0] = source;
  return search_in_batches<kQueueOnly>(graph, 1, marks, queue, nullptr).count;
}

Distances distances_from(const GraphView& graph, Vertex source) {
  Buffer<Mark> marks(graph.size, kUnseen);
  Buffer<Vertex> queue(graph.size + Offset{1});
  Distances distances(graph.size);
  queue[0] = source;
  const Reach reach = search_in_batches<kDistances>(graph, 1, marks.data(), queue.data(), distances.data());
  if (reach.count < graph.size) distances.clear();
  return distances;
}

VertexSets connected_components(const GraphView& graph, VertexSpan left_out) {
  Buffer<Mark> marks(graph.size, kUnseen);
  for (const Vertex vertex : left_out) marks[vertex] = kSeen;
  const Vertex count = graph.size - count_of(left_out);
  VertexList members(count + Offset{1});
  std::vector<Offset> ends;
  Vertex found = 0;
  for (Vertex root = 0; found < count; ++root) {
    if (marks[root] == kSeen) continue;
    found += search_from(graph, root, marks.data(), members.data() + found);
    ends.push_back(found);
  }
  members.pop_back();
  return {std::move(members), std::move(ends)};
}

}  // namespace terrace::detail
