#include "base/levels/search.hpp"

#include <array>
#include <utility>

#include "base/graph/row_batch.hpp"
#include "base/levels/rounds.hpp"
#include "base/support/parallel.hpp"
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

/// Whether a search in rounds is quicker than a serial one, which has no claims to make.
bool pays_to_share(const GraphView& graph) {
  constexpr int kLeastThreads = 4;
  constexpr Offset kLeastArcs = 200000;
  return useful_threads() >= kLeastThreads && graph.arc_count() >= kLeastArcs &&
         static_cast<Label>(graph.size) < kNoLabel / kMostSearchParts;
}

Buffer<Relaxed<Label>> no_labels(Vertex size) {
  return tabulate(size, [](Vertex /*vertex*/) { return Relaxed(kNoLabel); });
}

/// Labels each vertex that `source` reaches with its distance times kMostSearchParts, plus the number of the
/// first part that has claimed it at that distance. Calls note(part, label) for each level that a part
/// claims.
template <class Note>
void label_from(const GraphView& graph, Vertex source, Relaxed<Label>* labels, const Note& note) {
  labels[source] = 0;
  search_in_rounds(graph, {source}, [&](SearchPart& part) {
    const Label label = (part.distance + 1) * kMostSearchParts + part.number;
    part.drop_undercut(labels, part.distance * kMostSearchParts);
    part.spare.clear();
    claim_neighbors(graph, part.level, labels, label, part.shared, part.spare);
    part.level.swap(part.spare);
    note(part, label);
  });
}

/// The claims that hold, sorted by label, are the queue of a serial search.
VertexList component_in_rounds(const GraphView& graph, Vertex source, Relaxed<Label>* labels) {
  using Claims = std::pair<Label, Buffer<Vertex>>;
  std::array<List<Claims>, kMostSearchParts> by_part;
  label_from(graph, source, labels, [&](const SearchPart& part, Label label) {
    by_part[part.number].emplace_back(label, part.level);
  });
  List<Claims> all{{0, {source}}};
  for (List<Claims>& own : by_part) std::move(own.begin(), own.end(), std::back_inserter(all));
  std::sort(all.begin(), all.end(),
            [](const Claims& one, const Claims& other) { return one.first < other.first; });
  VertexList starts{0};
  for (const Claims& claims : all) starts.push_back(starts.back() + count_of(claims.second));
  return concatenate(starts.back(), [&](Vertex first, Vertex end, VertexList& queue) {
    queue.reserve(end - first);
    for (auto start = std::lower_bound(starts.begin(), starts.end(), first); *start < end; ++start) {
      const Claims& claims = all[start - starts.begin()];
      std::copy_if(claims.second.begin(), claims.second.end(), std::back_inserter(queue),
                   [&](Vertex vertex) { return labels[vertex] == claims.first; });
    }
  });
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
  if (pays_to_share(graph)) {
    Buffer<Relaxed<Label>> labels = no_labels(graph.size);
    label_from(graph, source, labels.data(), [](const SearchPart& /*part*/, Label /*label*/) {});
    if (sum_over(graph.size, [&](Vertex vertex) { return labels[vertex] == kNoLabel; }) > 0) return {};
    return tabulate(graph.size,
                    [&](Vertex vertex) { return static_cast<Vertex>(labels[vertex] / kMostSearchParts); });
  }
  Buffer<Mark> marks(graph.size, kUnseen);
  Buffer<Vertex> queue(graph.size + Offset{1});
  Distances distances(graph.size);
  if (search_by_levels<true>(graph, source, marks.data(), queue.data(), distances.data()) < graph.size)
    distances.clear();
  return distances;
}

Extent extent_of(const Distances& distances) {
  const List<Extent> parts = Slices(count_of(distances)).map([&](Vertex first, Vertex end) {
    Extent extent{kUnreached, 0};
    for (const Vertex distance : VertexSpan(&distances[first], distances.data() + end))
      extent = {std::min(extent.nearest, distance), std::max(extent.farthest, distance)};
    return extent;
  });
  return std::accumulate(parts.begin(), parts.end(), parts.front(), [](Extent one, Extent other) {
    return Extent{std::min(one.nearest, other.nearest), std::max(one.farthest, other.farthest)};
  });
}

// Short blocks let the compiler use vector instructions, and stay in the first-level cache.
Vertex farthest_from(const std::vector<Distances>& sources) {
  const PhaseTimer timer(Phase::Search);
  constexpr Vertex kBlock = 512;
  const auto parts = Slices(count_of(sources.front())).map([&](Vertex first, Vertex end) {
    std::pair<Vertex, Vertex> best{-1, 0};  // A distance and its vertex.
    std::array<Vertex, kBlock> nearest;
    for (Vertex count = 0; first < end; first += count) {
      count = std::min(kBlock, end - first);
      std::fill_n(nearest.begin(), count, kUnreached);
      Vertex largest = 0;
      for (const Distances& distances : sources) {
        for (Vertex index = 0; index < count; ++index)
          nearest[index] = std::min(nearest[index], distances[first + index]);
      }
      for (Vertex index = 0; index < count; ++index) largest = std::max(largest, nearest[index]);
      if (largest > best.first)
        best = {largest, first + static_cast<Vertex>(std::find(nearest.begin(), nearest.end(), largest) -
                                                     nearest.begin())};
    }
    return best;
  });
  return std::max_element(parts.begin(), parts.end(),
                          [](auto one, auto other) { return one.first < other.first; })
      ->second;
}

VertexSets connected_components(const GraphView& graph, VertexSpan left_out) {
  const PhaseTimer timer(Phase::Search);
  const Vertex count = graph.size - count_of(left_out);
  if (pays_to_share(graph)) {
    Buffer<Relaxed<Label>> labels = no_labels(graph.size);
    for (const Vertex vertex : left_out) labels[vertex] = 0;
    VertexSets components;
    for (Vertex root = 0; count_of(components.members()) < count; ++root) {
      if (labels[root] != kNoLabel) continue;
      const VertexList members = component_in_rounds(graph, root, labels.data());
      components.add_set(members);
    }
    return components;
  }
  Buffer<Mark> marks(graph.size, kUnseen);
  for (const Vertex vertex : left_out) marks[vertex] = kSeen;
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
