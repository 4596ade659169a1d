#include "reduction/hubs.hpp"

#include <cmath>

namespace terrace::detail {
namespace {

/// Lower values find the hubs of smaller graphs, and also the corner nodes of higher-order meshes.
constexpr double kLeastHubDegree = 24;
constexpr double kHubFactor = 4;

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

VertexList find_hubs(const GraphView& graph) {
  VertexList hubs;
  const double mean = static_cast<double>(graph.arc_count()) / std::max(1, graph.size);
  const auto least = static_cast<Offset>(std::max(kLeastHubDegree, kHubFactor * mean / 2));
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const Vertex degree = graph.degree(vertex);
    if (degree < least) continue;
    const auto small = static_cast<Vertex>(degree / kHubFactor);
    const VertexSpan around = graph.neighbors(vertex);
    const auto is_small = [&](Vertex neighbor) { return graph.degree(neighbor) <= small; };
    if (std::count_if(around.begin(), around.end(), is_small) > degree / 2) hubs.push_back(vertex);
  }
  return hubs;
}

}  // namespace terrace::detail
