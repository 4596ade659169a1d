#pragma once

#include "levels/peripheral.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// An order of all vertices of a graph.
using Order = Buffer<Vertex>;

/// Orders a connected graph of at least three vertices, whose rows are sorted by degree.
using ComponentOrdering = Order (*)(const GraphView& graph, const Endpoints& ends, const Options& options);

/// Finds a pseudo-peripheral pair in each component, has it ordered, and puts the orders end to end.
Permutation order_by_components(const Graph& graph, const Options& options, ComponentOrdering ordering);

}  // namespace terrace::detail
