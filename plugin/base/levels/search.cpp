#include "base/levels/search.hpp"

#include <array>
#include <utility>

#include "base/graph/row_batch.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// Narrower levels are scanned row by row, as batches would only add to their cost.
constexpr Offset kLeastBatchedLevel = 4;

// A branch on each mark would be mispredicted about once per vertex, and setting marks among the reads makes
// each read wait for the one before. So the first loop only reads the marks, and the second marks and queues
// the unseen vertices.
inline Offset admit_unseen(VertexSpan arcs, Mark* marks, Vertex* queue, Offset tail) {
  std::array<Vertex, RowBatch::kCapacity + 1> unseen;
  Offset count = 0;
#pragma GCC unroll 4
  for (const Vertex vertex : arcs) {
    unseen[count] = vertex;
    count += marks[vertex];
  }
  for (const Vertex vertex : VertexSpan(unseen.data(), unseen.data() + count)) {
    queue[tail] = vertex;
    tail += std::exchange(marks[vertex], kSeen);
  }
  return tail;
}

/// Calls visit(vertex) for the queue from `head` up to `tail`, appends the unseen neighbours of those
/// vertices, and returns the new end of the queue.
template <class Visit>
inline Offset scan(const GraphView& graph, RowBatch& batch, Offset head, Offset tail, Mark* marks,
                   Vertex* queue, const Visit& visit) {
  const bool is_wide = tail - head >= kLeastBatchedLevel;
  for (const Offset level_end = tail; head < level_end; ++head) {
    prefetch_rows(graph, queue, head, level_end);
    const Vertex vertex = queue[head];
    visit(vertex);
    if (is_wide && batch.add(vertex)) continue;
    tail = admit_unseen(batch.take(), marks, queue, tail);
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      queue[tail] = neighbor;
      tail += std::exchange(marks[neighbor], kSeen);
    }
  }
  return admit_unseen(batch.take(), marks, queue, tail);
}

template <bool kHasDistances>
Vertex search_by_levels(GraphView graph, Vertex source, Mark* marks, Vertex* queue, Vertex* distances) {
  marks[queue[0] = source] = kSeen;
  RowBatch batch(graph);
  Offset tail = 1;
  Vertex level = 0;
  for (Offset head = 0; head < tail; ++level) {
    tail = scan(graph, batch, std::exchange(head, tail), tail, marks, queue, [=](Vertex vertex) {
      if (kHasDistances) distances[vertex] = level;
    });
  }
  return static_cast<Vertex>(tail);
}

}  // namespace

Reach search(const GraphView& graph, Vertex seeds, Mark* marks, Vertex* queue, Vertex* distances) {
  for (Vertex seed = 0; seed < seeds; ++seed) marks[queue[seed]] = kSeen;
  Offset tail = seeds;
  Offset widest = seeds - 1;
  std::array<Vertex, RowBatch::kCapacity> batch;
  // Where the head of the queue stood when each vertex joined the batch.
  std::array<Vertex, RowBatch::kCapacity> heads;
  Offset waiting = 0;
  const auto admit = [&](Vertex vertex, Offset head) {
    queue[tail] = vertex;
    tail += std::exchange(marks[vertex], kSeen);
    widest = std::max(widest, tail - head);
  };
  const auto admit_batch = [&] {
    for (Offset index = 0; index < waiting; ++index) admit(batch[index], heads[index]);
    waiting = 0;
  };
  for (Vertex head = 0, level = 0; head < tail; ++level) {
    for (const Offset level_end = tail; head < level_end;) {
      prefetch_rows(graph, queue, head, tail);
      const Vertex vertex = queue[head++];
      distances[vertex] = level;
      const VertexSpan neighbors = graph.neighbors(vertex);
      if (waiting + neighbors.size() > RowBatch::kCapacity) {
        admit_batch();
        for (const Vertex neighbor : neighbors) admit(neighbor, head);
        continue;
      }
      for (const Vertex neighbor : neighbors) {
        batch[waiting] = neighbor;
        heads[waiting] = head;
        waiting += marks[neighbor];
      }
    }
    admit_batch();
  }
  return {static_cast<Vertex>(tail), static_cast<Vertex>(widest)};
}

Vertex scan_level(GraphView graph, Vertex head, Vertex tail, Mark* marks, Vertex* queue) {
  RowBatch batch(graph);
  return static_cast<Vertex>(scan(graph, batch, head, tail, marks, queue, [](Vertex /*vertex*/) {}));
}

Vertex search_from(const GraphView& graph, Vertex source, Mark* marks, Vertex* queue) {
  return search_by_levels<false>(graph, source, marks, queue, nullptr);
}

Distances distances_from(const GraphView& graph, Vertex source) {
  const PhaseTimer timer(Phase::Search);
  Buffer<Mark> marks(graph.size, kUnseen);
  Buffer<Vertex> queue(graph.size + Offset{1});
  Distances distances(graph.size);
  if (search_by_levels<true>(graph, source, marks.data(), queue.data(), distances.data()) < graph.size)
    distances.clear();
  return distances;
}

VertexSets connected_components(const GraphView& graph, VertexSpan left_out) {
  const PhaseTimer timer(Phase::Search);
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
