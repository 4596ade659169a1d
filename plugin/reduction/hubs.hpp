#pragma once

#include "graph/graph_view.hpp"

namespace terrace::detail {

/// The vertices with many times the degree of most of their neighbours, in increasing order. They make every
/// search shallow and hide the shape of the rest. A row of a wide band or a dense block is no hub.
VertexList find_hubs(const GraphView& graph);

/// Whether a vertex has so many neighbours that it meets nearly every piece. AMD sets such rows aside too.
bool is_dense_row(const GraphView& graph, Vertex vertex);

Offset arcs_of(const GraphView& graph, VertexSpan vertices);

/// What find_hubs asks of each vertex.
class HubTest {
 public:
  HubTest(Offset size, Offset arcs);

  template <class DegreeOf>
  [[nodiscard]] bool is_hub(VertexSpan neighbors, const DegreeOf& degree_of) const {
    if (neighbors.size() < least_degree_) return false;
    const auto small = static_cast<Vertex>(count_of(neighbors) / kHubFactor);
    const auto is_small = [&](Vertex neighbor) { return degree_of(neighbor) <= small; };
    return std::count_if(neighbors.begin(), neighbors.end(), is_small) > neighbors.size() / 2;
  }

 private:
  /// Lower values find the hubs of smaller graphs, and also the corner nodes of higher-order meshes.
  static constexpr double kLeastHubDegree = 24;
  static constexpr double kHubFactor = 4;

  Offset least_degree_;
};

}  // namespace terrace::detail
