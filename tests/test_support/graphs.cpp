#include "test_support/graphs.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>

namespace terrace::testing {

std::vector<Vertex> neighbors_of(const Graph& graph, Vertex vertex) {
  return {graph.neighbors().begin() + graph.offsets()[vertex],
          graph.neighbors().begin() + graph.offsets()[vertex + 1]};
}

Edges edges_of(const Graph& graph) {
  Edges edges;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Vertex neighbor : neighbors_of(graph, vertex)) {
      if (neighbor < vertex) edges.emplace_back(vertex, neighbor);
    }
  }
  return edges;
}

Graph path(Vertex size) {
  return grid(size, 1);
}

Graph star(Vertex size) {
  Edges edges;
  for (Vertex leaf = 1; leaf < size; ++leaf) edges.emplace_back(0, leaf);
  return Graph::from_edges(size, edges);
}

Graph clique(Vertex size) {
  Graph one = path(1);
  one.set_weights({size});
  return expanded(one);
}

Graph grid(Vertex width, Vertex height, Vertex depth, bool diagonals) {
  Edges edges;
  const Vertex size = width * height * depth;
  for (int step = 0; step < 13; ++step) {
    const int dx = step % 3 - 1;
    const int dy = step / 3 % 3 - 1;
    const int dz = step / 9 - 1;
    if (!diagonals && std::abs(dx) + std::abs(dy) + std::abs(dz) > 1) continue;
    for (Vertex vertex = 0; vertex < size; ++vertex) {
      const Vertex x = vertex % width + dx;
      const Vertex y = vertex / width % height + dy;
      const Vertex z = vertex / (width * height) + dz;
      if (x >= 0 && x < width && y >= 0 && y < height && z >= 0)
        edges.emplace_back(vertex, (z * height + y) * width + x);
    }
  }
  return Graph::from_edges(size, edges);
}

Graph random_graph(Vertex size, Offset edges, Random& random) {
  Edges list(edges);
  for (auto& edge : list) edge = {random.below(size), random.below(size)};
  return Graph::from_edges(size, list);
}

Graph random_connected(Vertex size, Offset extra_edges, Random& random) {
  Edges edges = edges_of(random_graph(size, extra_edges, random));
  for (Vertex vertex = 1; vertex < size; ++vertex) edges.emplace_back(vertex, random.below(vertex));
  return shuffled(Graph::from_edges(size, edges), random);
}

Graph assorted(int kind, Vertex size, Random& random) {
  const auto side = [&](double dimensions) {
    return 1 + static_cast<Vertex>(std::pow(size, 1 / dimensions));
  };
  switch (kind % 7) {
    case 0:
      return shuffled(grid(side(2) + random.below(9), side(2), 1, random.below(2) == 0), random);
    case 1:
      return grid(side(3), side(3) + random.below(3), side(3), random.below(2) == 0);
    case 2:
      return random_connected(size, random.below(size), random);
    case 3:
      return random_graph(size, random.below(3 * size), random);
    case 4:
      return shuffled(expanded(with_random_weights(grid(side(2) / 2 + 1, side(2)), 3, random)), random);
    case 5:
      return side_by_side(copies(grid(side(2) / 2 + 1, side(2), 1, true), 2), random_graph(30, 20, random));
    default: {
      const Graph mesh = grid(side(2), side(2));
      Edges edges = edges_of(mesh);
      for (Vertex vertex = 0; vertex < mesh.size(); ++vertex) edges.emplace_back(vertex, random.below(2));
      return Graph::from_edges(mesh.size(), edges);
    }
  }
}

Graph side_by_side(const Graph& one, const Graph& other) {
  Edges edges = edges_of(one);
  for (const auto& [from, to] : edges_of(other)) edges.emplace_back(from + one.size(), to + one.size());
  return Graph::from_edges(one.size() + other.size(), edges);
}

Graph copies(const Graph& graph, Vertex count) {
  Edges edges;
  for (const auto& [from, to] : edges_of(graph)) {
    for (Vertex copy = 0; copy < count; ++copy)
      edges.emplace_back(from + copy * graph.size(), to + copy * graph.size());
  }
  return Graph::from_edges(std::int64_t{count} * graph.size(), edges);
}

Graph expanded(const Graph& graph) {
  std::vector<Vertex> first(graph.size() + 1);
  std::partial_sum(graph.weights().begin(), graph.weights().end(), first.begin() + 1);
  Edges blocks = edges_of(graph);
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) blocks.emplace_back(vertex, vertex);
  Edges edges;
  for (const auto& [one, other] : blocks) {
    for (Vertex row = first[one]; row < first[one + 1]; ++row) {
      for (Vertex column = first[other]; column < first[other + 1]; ++column) edges.emplace_back(row, column);
    }
  }
  return Graph::from_edges(first.back(), edges);
}

Graph with_random_weights(Graph graph, Weight heaviest, Random& random) {
  std::vector<Weight> weights(graph.size());
  for (Weight& weight : weights) weight = 1 + random.below(heaviest);
  graph.set_weights(weights);
  return graph;
}

Permutation random_permutation(Vertex size, Random& random) {
  std::vector<Vertex> order = Permutation::identity(size).old_of_new();
  for (Vertex place = 1; place < size; ++place) std::swap(order[place], order[random.below(place + 1)]);
  return Permutation::from_old_of_new(order);
}

Graph relabelled(const Graph& graph, const Permutation& order) {
  const std::vector<Vertex>& name = order.new_of_old();
  Edges edges = edges_of(graph);
  for (auto& edge : edges) edge = {name[edge.first], name[edge.second]};
  Graph result = Graph::from_edges(graph.size(), edges);
  std::vector<Weight> weights;
  for (const Vertex vertex : order.old_of_new()) weights.push_back(graph.weights()[vertex]);
  result.set_weights(weights);
  return result;
}

Graph shuffled(const Graph& graph, Random& random) {
  return relabelled(graph, random_permutation(graph.size(), random));
}

Options with_preset(Preset preset) {
  Options options;
  options.preset = preset;
  return options;
}

const std::vector<Preset>& all_presets() {
  static const std::vector<Preset> presets{Preset::Fast, Preset::Default, Preset::Strong, Preset::Auto};
  return presets;
}

std::vector<std::string> collection_files(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(TERRACE_MATRICES "/" + folder, absent))
    names.push_back(entry.path());
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace terrace::testing
