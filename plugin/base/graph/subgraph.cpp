#include "base/graph/subgraph.hpp"

#include "base/graph/row_batch.hpp"
#include "base/support/parallel.hpp"

namespace terrace::detail {
namespace {

/// Fills the rows `first` .. `end` - 1 of the subgraph `part`, and stores their arcs from offset `arcs` on.
void copy_rows(GraphView graph, VertexSpan vertices, const Vertex* local, Vertex first, Vertex end,
               Offset arcs, LocalGraph& part) {
  Vertex* targets = part.targets.data();
  Offset* ends = part.offsets.data() + 1;
  const auto copy_arc = [&](Vertex neighbor) {
    const Vertex target = targets[arcs] = local[neighbor];
    arcs += static_cast<Offset>(target != kNoVertex);
  };
  RowBatch batch(graph);
  std::array<Offset, RowBatch::kCapacity + 1> kept_before;
  for (Vertex index = first; index < end;) {
    Vertex row = index;
    for (; index < end && batch.add(vertices[index]); ++index) {
      prefetch_rows(graph, vertices.data(), index, end);
      ends[index] = batch.size();
    }
    Offset* next = kept_before.data();
#pragma GCC unroll 4
    for (const Vertex neighbor : batch.take()) {
      *next++ = arcs;
      copy_arc(neighbor);
    }
    for (*next = arcs; row < index; ++row) ends[row] = kept_before[ends[row]];
    if (index == end) break;
    for (const Vertex neighbor : graph.neighbors(vertices[index])) copy_arc(neighbor);
    ends[index++] = arcs;
  }
  for (Vertex index = first; index < end; ++index) part.weights[index] = graph.weights[vertices[index]];
}

}  // namespace

// Each slice of rows is first written where it would start if no arc were dropped. The gaps are then closed.
LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices, const Vertex* local, int threads) {
  const Slices slices(count_of(vertices), threads);
  std::vector<Offset> starts(slices.count() + 1);
  slices.for_each([&](int slice, Vertex first, Vertex end) {
    Offset arcs = 0;
    for (Vertex index = first; index < end; ++index) arcs += graph.degree(vertices[index]);
    starts[slice + 1] = arcs;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  LocalGraph part(count_of(vertices), starts.back());
  slices.for_each([&](int slice, Vertex first, Vertex end) {
    copy_rows(graph, vertices, local, first, end, starts[slice], part);
  });
  for (int slice = 1; slice < slices.count(); ++slice) {
    const Vertex first = slices.start(slice);
    const Vertex end = slices.start(slice + 1);
    const Offset gap = starts[slice] - part.offsets[first];
    if (gap == 0) continue;
    Vertex* targets = part.targets.data();
    std::copy(targets + starts[slice], targets + part.offsets[end], targets + part.offsets[first]);
    for (Vertex index = first; index < end; ++index) part.offsets[index + 1] -= gap;
  }
  return part;
}

LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices) {
  return induced_subgraph(graph, vertices, positions_in(vertices, graph.size).data());
}

void translate(Span<Vertex> order, VertexSpan names) {
  for (Vertex& vertex : order) vertex = names[vertex];
}

Buffer<Vertex> positions_in(VertexSpan order, Vertex size) {
  Buffer<Vertex> position(size, kNoVertex);
  for (Vertex index = 0; index < count_of(order); ++index) position[order[index]] = index;
  return position;
}

}  // namespace terrace::detail
