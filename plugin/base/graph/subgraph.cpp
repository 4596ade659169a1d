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
LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices, const Vertex* local) {
  const Slices slices(count_of(vertices));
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
  close_gaps(slices, starts, part.offsets.data(), part.targets.data());
  return part;
}

// Each slice moves its arcs down. Those of them that later slices will overwrite are set aside first.
void close_gaps(const Slices& slices, const std::vector<Offset>& starts, Offset* offsets, Vertex* targets) {
  std::vector<Offset> places{0};
  for (int slice = 0; slice < slices.count(); ++slice)
    places.push_back(places.back() + offsets[slices.start(slice + 1)] - starts[slice]);
  if (std::equal(places.begin(), places.end() - 1, starts.begin())) return;
  std::vector<Buffer<Vertex>> tails(slices.count());
  slices.for_each([&](int slice, Vertex /*first*/, Vertex end) {
    tails[slice].assign(targets + std::max(starts[slice], places[slice + 1]), targets + offsets[end]);
  });
  slices.for_each([&](int slice, Vertex first, Vertex end) {
    const Offset gap = starts[slice] - places[slice];
    if (gap == 0) return;
    Vertex* const next = std::copy(targets + starts[slice], targets + offsets[end] - tails[slice].size(),
                                   targets + places[slice]);
    std::copy(tails[slice].begin(), tails[slice].end(), next);
    for (Vertex row = first; row < end; ++row) offsets[row + 1] -= gap;
  });
}

LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices) {
  return induced_subgraph(graph, vertices, positions_in(vertices, graph.size).data());
}

void translate(Span<Vertex> order, VertexSpan names) {
  Slices(count_of(order)).for_each_index([=](Vertex index) { order[index] = names[order[index]]; });
}

Buffer<Vertex> positions_in(VertexSpan order, Vertex size) {
  Buffer<Vertex> position = tabulate(size, [](Vertex /*vertex*/) { return kNoVertex; });
  Slices(count_of(order)).for_each_index([&](Vertex index) { position[order[index]] = index; });
  return position;
}

}  // namespace terrace::detail
