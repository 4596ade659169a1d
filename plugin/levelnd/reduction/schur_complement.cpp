#include "levelnd/reduction/schur_complement.hpp"

#include <cmath>

#include "base/graph/subgraph.hpp"
#include "base/levels/search.hpp"

namespace terrace::detail {

VertexSets schur_cliques(const GraphView& graph, const LastBlock& block) {
  const VertexSets components = connected_components(induced_subgraph(graph, block.others).view());
  Buffer<Vertex> seen_from(graph.size, kNoVertex);
  VertexSets cliques;
  for (Vertex component = 0; component < components.count(); ++component) {
    for (const Vertex inside : components[component]) {
      for (const Vertex neighbor : graph.neighbors(block.others[inside])) {
        if (block.is_member[neighbor] == 0 || std::exchange(seen_from[neighbor], component) == component)
          continue;
        cliques.add(neighbor);
      }
    }
    cliques.close();
  }
  return cliques;
}

std::optional<Graph> schur_graph(const GraphView& graph, const LastBlock& block, const VertexSets& cliques) {
  constexpr double kMostGrowth = 10;  // Clique entries for each arc of the graph: bounds the memory.
  double entries = 0;
  for (Vertex clique = 0; clique < cliques.count(); ++clique) entries += std::pow(cliques[clique].size(), 2);
  if (entries > kMostGrowth * static_cast<double>(graph.arc_count())) return std::nullopt;

  const Buffer<Vertex> local = positions_in(block.members, graph.size);
  std::vector<std::pair<Vertex, Vertex>> edges;
  const auto join = [&](Vertex vertex, VertexSpan others) {
    for (const Vertex other : others) {
      if (local[other] > local[vertex]) edges.emplace_back(local[vertex], local[other]);
    }
  };
  std::vector<Weight> weights;
  for (const Vertex member : block.members) {
    join(member, graph.neighbors(member));
    weights.push_back(graph.weights[member]);
  }
  for (Vertex clique = 0; clique < cliques.count(); ++clique) {
    for (const Vertex member : cliques[clique]) join(member, cliques[clique]);
  }
  Graph schur = Graph::from_edges(count_of(block.members), edges);
  schur.set_weights(std::move(weights));
  return schur;
}

}  // namespace terrace::detail
