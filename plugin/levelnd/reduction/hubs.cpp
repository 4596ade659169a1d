#include "levelnd/reduction/hubs.hpp"

#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// A hub has this many times the degree of most of its neighbours, and at least this degree. Lower values
/// find the hubs of smaller graphs, but also take the corner nodes of higher-order meshes for hubs.
constexpr double kHubFactor = 4;
constexpr double kLeastHubDegree = 24;

template <class DegreeOf>
VertexList hubs_by_degrees(const GraphView& rows, Vertex vertices, Offset arcs, const DegreeOf& degree_of) {
  const PhaseTimer timer(Phase::Reduce);
  const double mean = static_cast<double>(arcs) / std::max(1, vertices);
  const auto least_degree = static_cast<Vertex>(std::max(kLeastHubDegree, kHubFactor * mean / 2));
  return select(rows.size, [&](Vertex vertex) {
    if (rows.degree(vertex) < least_degree) return false;
    const VertexSpan around = rows.neighbors(vertex);
    const auto small = static_cast<Vertex>(count_of(around) / kHubFactor);
    const auto is_small = [&](Vertex neighbor) { return degree_of(neighbor) <= small; };
    return std::count_if(around.begin(), around.end(), is_small) > around.size() / 2;
  });
}

}  // namespace

VertexList find_hubs(const GraphView& graph) {
  return hubs_by_degrees(graph, graph.size, graph.arc_count(),
                         [&](Vertex vertex) { return graph.degree(vertex); });
}

VertexList find_hubs(const GraphView& rows, const GraphFacts& whole, const Vertex* degrees) {
  return hubs_by_degrees(rows, whole.vertices, whole.arcs, [=](Vertex vertex) { return degrees[vertex]; });
}

void count_hubs(const GraphView& rows, VertexSpan hubs, const std::uint8_t* is_counted, GraphFacts& facts) {
  for (const Vertex hub : hubs) {
    if (is_counted[hub] == 0) continue;
    ++facts.hubs;
    facts.hub_arcs += rows.degree(hub);
    for (const Vertex neighbor : rows.neighbors(hub)) facts.arcs_between_hubs += is_counted[neighbor];
  }
}

bool is_satellite(const GraphView& graph, Vertex vertex) {
  const VertexSpan around = graph.neighbors(vertex);
  return std::all_of(around.begin(), around.end(),
                     [&](Vertex neighbor) { return graph.degree(neighbor) > kHubFactor * count_of(around); });
}

Vertex count_chain_vertices(const GraphView& rows) {
  return static_cast<Vertex>(sum_over(rows.size, [&](Vertex vertex) { return is_in_chain(rows, vertex); }));
}

}  // namespace terrace::detail
