#pragma once

#include "envelope/by_components.hpp"

namespace terrace::detail {

Buffer<Vertex> vertices_by_degree(const GraphView& graph);

/// The graph's targets, with each row in the order of `vertices`. Sorting them by degree once makes each
/// later Cuthill-McKee order a plain breadth-first search.
Buffer<Vertex> rows_sorted_like(const GraphView& graph, VertexSpan vertices);

/// Reverse Cuthill-McKee from the roots that George and Liu's SPARSPAK, and hence PETSc's `rcm`, would find.
/// The bandwidth depends much on a lucky root, so trying theirs ensures that it does not beat all of ours.
/// `sorted` is `given` with its rows sorted by degree. The figure is the bandwidth, without weights.
Scored plain_rcm(const GraphView& given, const GraphView& sorted);

}  // namespace terrace::detail
