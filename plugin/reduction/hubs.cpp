#include "reduction/hubs.hpp"

#include <cmath>

namespace terrace::detail {
namespace {

/// In multiples of sqrt(n).
constexpr double kDenseFactor = 10;

}  // namespace

bool is_dense_row(const GraphView& graph, Vertex vertex) {
  return graph.degree(vertex) > kDenseFactor * std::sqrt(graph.size);
}

Offset arcs_of(const GraphView& graph, VertexSpan vertices) {
  Offset arcs = 0;
  for (const Vertex vertex : vertices) arcs += graph.degree(vertex);
  return arcs;
}

HubTest::HubTest(Offset size, Offset arcs) {
  const double mean = static_cast<double>(arcs) / static_cast<double>(std::max<Offset>(1, size));
  least_degree_ = static_cast<Offset>(std::max(kLeastHubDegree, kHubFactor * mean / 2));
}

VertexList find_hubs(const GraphView& graph) {
  VertexList hubs;
  const HubTest test(graph.size, graph.arc_count());
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    if (test.is_hub(graph.neighbors(vertex), [&](Vertex neighbor) { return graph.degree(neighbor); }))
      hubs.push_back(vertex);
  }
  return hubs;
}

}  // namespace terrace::detail
