// Breadth-first search on several threads. One level of a mesh is too little work to be worth a fork. So each
// round divides the latest level into parts, and every part advances several levels by itself. A part claims
// a vertex by lowering its label. Where parts meet, a claim may be undercut by a shorter path, and is then
// passed over. The final labels do not depend on the threads.
#pragma once

#include "base/graph/row_batch.hpp"
#include "base/support/parallel.hpp"
#include "base/support/relaxed.hpp"

namespace terrace::detail {

using Label = std::uint32_t;
constexpr Label kNoLabel = UINT32_MAX;
constexpr int kMostSearchParts = 16;

/// Lowers the labels of `vertices` to `label`, and appends those that it lowered to `claimed`.
inline void claim(VertexSpan vertices, Relaxed<Label>* labels, Label label, bool shared,
                  Buffer<Vertex>& claimed) {
  const std::size_t known = claimed.size();
  claimed.resize(known + vertices.size());
  Vertex* const first = claimed.data() + known;
  // This loop only reads, has no branch to mispredict, and leaves few vertices for the next.
  Vertex* end = first;
#pragma GCC unroll 4
  for (const Vertex vertex : vertices) {
    *end = vertex;
    end += static_cast<int>(labels[vertex] > label);
  }
  Vertex* kept = first;
  for (const Vertex vertex : VertexSpan(first, end)) {
    *kept = vertex;
    kept += static_cast<int>(labels[vertex].lower_to(label, shared));
  }
  claimed.resize(kept - claimed.data());
}

/// The same for the neighbours of `vertices`.
inline void claim_neighbors(const GraphView& graph, VertexSpan vertices, Relaxed<Label>* labels, Label label,
                            bool shared, Buffer<Vertex>& claimed) {
  RowBatch batch(graph);
  for (Offset index = 0; index < vertices.size(); ++index) {
    prefetch_rows(graph, vertices.data(), index, vertices.size());
    if (batch.add(vertices[index])) continue;
    for (const VertexSpan arcs : {batch.take(), graph.neighbors(vertices[index])})
      claim(arcs, labels, label, shared, claimed);
  }
  claim(batch.take(), labels, label, shared, claimed);
}

/// One part of a round.
struct SearchPart {
  int number;
  bool shared;           ///< Whether other parts run meanwhile.
  Label distance;        ///< That of `level`.
  Buffer<Vertex> level;  ///< The vertices that the part has claimed last.
  Buffer<Vertex> spare = {};

  /// Drops the vertices of `level` whose labels have fallen below `label` since they were claimed.
  void drop_undercut(const Relaxed<Label>* labels, Label label) {
    if (!shared) return;
    const auto is_undercut = [=](Vertex vertex) { return labels[vertex] < label; };
    level.erase(std::remove_if(level.begin(), level.end(), is_undercut), level.end());
  }
};

/// Searches from the vertices of `level`. advance(part) must replace the part's level by the next one.
template <class Advance>
void search_in_rounds(const GraphView& graph, Buffer<Vertex> level, const Advance& advance) {
  // A part should read about this many arcs in a round. More save forks, but let more claims be undercut.
  constexpr double kArcsPerRound = 20000;
  constexpr double kMostLevelsPerRound = 32;
  // A narrower part would spend most of its time where it meets the others.
  constexpr double kLeastArcsPerLevel = 500;
  const int threads = std::min(useful_threads(), kMostSearchParts);
  for (Label distance = 0; !level.empty();) {
    const double arcs = static_cast<double>(graph.arc_count() + 1) / graph.size * count_of(level);
    const int count = std::clamp(
        static_cast<int>(std::min<double>(arcs / kLeastArcsPerLevel, count_of(level))), 1, threads);
    const double levels = std::clamp(kArcsPerRound * count / arcs, 1.0, kMostLevelsPerRound);
    const Label end = threads == 1 ? kNoLabel : distance + static_cast<Label>(levels);
    std::array<Buffer<Vertex>, kMostSearchParts> reached;
    for_each_task(count, true, [&](int number) {
      const auto start = [&](int part) { return level.data() + level.size() * part / count; };
      SearchPart part{number, count > 1, distance, {start(number), start(number + 1)}};
      for (; part.distance < end && !part.level.empty(); ++part.distance) advance(part);
      reached[number] = std::move(part.level);
    });
    level.clear();
    for (const Buffer<Vertex>& part : reached) level.insert(level.end(), part.begin(), part.end());
    distance = end;
  }
}

}  // namespace terrace::detail
