#pragma once

#include <array>
#include <cstring>

#include "base/graph/graph_view.hpp"
#include "base/portable/bits.hpp"

namespace terrace::detail {

/// Some rows of a graph, end to end. A loop over one short row ends on a mispredicted branch, which costs
/// more than its arcs. So rows are copied here in steps of a fixed length, and one long loop then reads them
/// all.
class RowBatch {
 public:
  /// The capacity in arcs, small enough that a batch stays in the first-level cache.
  static constexpr Offset kCapacity = 1024;

  explicit RowBatch(const GraphView& graph) : graph_(graph), last_safe_(graph.arc_count() - kStep) {}

  /// False if the row does not fit.
  bool add(Vertex vertex) {
    const Offset first = graph_.offsets[vertex];
    const Offset end = graph_.offsets[vertex + 1];
    if (size_ + (end - first) > kCapacity) return false;
    Vertex* to = arcs_.data() + size_;
    size_ += end - first;
    if (end > last_safe_) {
      std::copy(graph_.targets + first, graph_.targets + end, to);
      return true;
    }
    Offset arc = first;
    do {
      std::memcpy(to + (arc - first), graph_.targets + arc, kStep * sizeof(Vertex));
      arc += kStep;
    } while (arc < end);
    return true;
  }

  [[nodiscard]] Offset size() const { return size_; }

  /// Empties the batch. What it held stays readable until the next add().
  VertexSpan take() { return {arcs_.data(), arcs_.data() + std::exchange(size_, 0)}; }

 private:
  /// Arcs are copied this many at a time, which is enough for most rows.
  static constexpr Offset kStep = 16;

  GraphView graph_;
  Offset last_safe_;
  Offset size_ = 0;
  std::array<Vertex, kCapacity + kStep> arcs_;
};

/// Prefetches the rows of vertices that come after `vertices[index]`. The distance is long enough to hide a
/// cache miss, and short enough that a row is still in the cache when it is read.
inline void prefetch_rows(const GraphView& graph, const Vertex* vertices, Offset index, Offset end) {
  constexpr Offset kLookAhead = 8;
  if (end - index <= 2 * kLookAhead) return;
  prefetch(graph.offsets + vertices[index + 2 * kLookAhead]);
  prefetch(graph.targets + graph.offsets[vertices[index + kLookAhead]]);
}

}  // namespace terrace::detail
