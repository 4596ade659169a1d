#include "graph/subgraph.hpp"

namespace terrace::detail {

LocalGraph induced_subgraph(const GraphView& graph, VertexSpan vertices, const Vertex* local) {
  Offset most_arcs = 0;
  for (const Vertex vertex : vertices) most_arcs += graph.degree(vertex);
  LocalGraph part(count_of(vertices), most_arcs);
  Vertex* targets = part.targets.data();
  Offset arcs = 0;
  for (Vertex index = 0; index < count_of(vertices); ++index) {
    for (const Vertex neighbor : graph.neighbors(vertices[index])) {
      const Vertex target = local[neighbor];
      targets[arcs] = target;
      arcs += static_cast<Offset>(target != kNoVertex);
    }
    part.offsets[index + 1] = arcs;
    part.weights[index] = graph.weights[vertices[index]];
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
