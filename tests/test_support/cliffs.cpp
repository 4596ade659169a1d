#include "test_support/cliffs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace terrace::testing {
namespace {

Vertex root_of(Vertex size, int degree) {
  Vertex root = 2;
  while (std::pow(root + 1, degree) <= size) ++root;
  return root;
}

/// Even on a logarithmic scale.
Vertex between(Vertex least, Vertex most, Random& random) {
  return static_cast<Vertex>(least *
                             std::pow(std::max(1.0, 1.0 * most / least), random.below(1000) / 1000.0));
}

Graph random_body(Vertex size, Random& random, std::string& recipe) {
  const Vertex square = root_of(size, 2);
  const Vertex cube = root_of(size, 3);
  const Vertex width = between(2, square, random);
  const auto named = [&](const char* name, Graph graph) {
    recipe += name + ("(" + std::to_string(graph.size()) + ", " + std::to_string(graph.edge_count()) + ") ");
    return graph;
  };
  switch (random.below(12)) {
    case 0:
      return named("grid", grid(square, square, 1, random.below(2) == 0));
    case 1:
      return named("cube", grid(cube, cube, cube, random.below(2) == 0));
    case 2:
      return named("strip", grid(size / width, width, 1, random.below(2) == 0));
    case 3:
      return named("beam", grid(size / width, root_of(width, 2), root_of(width, 2), random.below(2) == 0));
    case 4:
      return named("band", band(size / 2, width));
    case 5:
      return named("stencil", wide_stencil(std::max(3, square / 2), 2 + random.below(3)));
    case 6:
      return named("blocks", dense_blocks(2 + random.below(9), square, random));
    case 7:
      return named("power law", power_law(size, random));
    case 8:
      return named("expander", expander(size, random));
    case 9:
      return named("network", random_connected(size, between(1, size, random), random));
    case 10:
      return named("diagonal", Graph::from_edges(size, {}));
    default:
      return named("mesh", scattered_mesh(size, 5 + random.below(20), random));
  }
}

Graph with_addition(const Graph& body, Random& random, std::string& recipe) {
  const Vertex size = body.size();
  const int kind = random.below(5);
  if (kind < 2) {
    const Vertex length = between(4, size, random);
    const Vertex rows = between(1, std::min(size / 4, 8 * size / length), random);
    recipe += (kind == 0 ? "+ border " : "+ local hubs ") + std::to_string(rows) + " x " +
              std::to_string(length) + " ";
    return bordered(body, rows, length, kind == 0 ? size : std::min(size, 2 * length), random);
  }
  if (kind == 2) {
    Edges edges = edges_of(body);
    const Edges shortcuts = edges_of(random_graph(size, between(1, size / 10, random), random));
    edges.insert(edges.end(), shortcuts.begin(), shortcuts.end());
    recipe += "+ " + std::to_string(shortcuts.size()) + " shortcuts ";
    return Graph::from_edges(size, edges);
  }
  const Vertex count = between(1, 40, random);
  const Vertex ties = between(1, 20, random) - random.below(2);
  recipe += "+ " + std::to_string(count) + " tied by " + std::to_string(ties) + " ";
  const Graph part = random_body(std::max(16, between(size / 8, size, random) / count), random, recipe);
  return with_pendants(body, part, count, ties, random);
}

}  // namespace

Graph band(Vertex size, Vertex width) {
  Edges edges;
  for (Vertex row = 0; row < size; ++row) {
    for (Vertex column = std::max(0, row - width); column < row; ++column) edges.emplace_back(row, column);
  }
  return Graph::from_edges(size, edges);
}

Graph wide_stencil(Vertex side, Vertex reach) {
  Edges edges;
  for (Vertex row = 0; row < side * side; ++row) {
    for (Vertex y = std::max(0, row / side - reach); y <= row / side; ++y) {
      for (Vertex x = std::max(0, row % side - reach); x <= std::min(side - 1, row % side + reach); ++x)
        edges.emplace_back(row, y * side + x);
    }
  }
  return Graph::from_edges(side * side, edges);
}

Graph dense_blocks(Vertex count, Vertex size, Random& random) {
  Edges edges = edges_of(random_graph(count * size, size / 4 + count, random));
  for (Vertex row = 0; row < count * size; ++row) {
    for (Vertex column = row - row % size; column < row; ++column) {
      if (random.below(5) > 0) edges.emplace_back(row, column);
    }
  }
  return Graph::from_edges(count * size, edges);
}

Graph power_law(Vertex size, Random& random) {
  const auto pick = [&] {
    const double share = random.below(1 << 20) / double{1 << 20};
    return static_cast<Vertex>(share * share * share * share * size);
  };
  Edges edges(3 * Offset{size});
  for (auto& edge : edges) edge = {pick(), pick()};
  return Graph::from_edges(size, edges);
}

Graph expander(Vertex size, Random& random) {
  Edges edges;
  for (int cycle = 0; cycle < 2; ++cycle) {
    const std::vector<Vertex> order = random_permutation(size, random).old_of_new();
    for (Vertex place = 0; place < size; ++place) edges.emplace_back(order[place], order[(place + 1) % size]);
  }
  return Graph::from_edges(size, edges);
}

Graph scattered_mesh(Vertex size, double degree, Random& random) {
  constexpr Vertex kSide = 1 << 15;
  const double squared_reach = degree * kSide * kSide / (3.14 * size);
  Edges points(size);
  for (auto& point : points) point = {random.below(kSide), random.below(kSide)};
  std::sort(points.begin(), points.end());
  Edges edges;
  for (Vertex one = 0; one < size; ++one) {
    for (Vertex other = one + 1; other < size; ++other) {
      const double across = points[other].first - points[one].first;
      const double up = points[other].second - points[one].second;
      if (across * across > squared_reach) break;
      if (across * across + up * up <= squared_reach) edges.emplace_back(one, other);
    }
  }
  return Graph::from_edges(size, edges);
}

Graph bordered(const Graph& body, Vertex rows, Vertex length, Vertex window, Random& random) {
  Edges edges = edges_of(body);
  for (Vertex row = body.size(); row < body.size() + rows; ++row) {
    const Vertex first = random.below(body.size() - window + 1);
    for (Vertex entry = 0; entry < length; ++entry) edges.emplace_back(row, first + random.below(window));
  }
  return Graph::from_edges(body.size() + rows, edges);
}

Graph with_pendants(const Graph& body, const Graph& part, Vertex count, Vertex ties, Random& random) {
  const Graph loose = side_by_side(body, copies(part, count));
  Edges edges = edges_of(loose);
  for (Vertex tie = 0; tie < count * ties; ++tie) {
    const Vertex inside = body.size() + tie / ties * part.size() + random.below(part.size());
    edges.emplace_back(inside, random.below(body.size()));
  }
  return Graph::from_edges(loose.size(), edges);
}

Mixture random_mixture(std::uint64_t seed, Vertex most_rows) {
  Random random(seed);
  Mixture result;
  Graph graph = random_body(between(most_rows / 20, most_rows / 2, random), random, result.recipe);
  for (int additions = random.below(4); additions > 0; --additions)
    graph = with_addition(graph, random, result.recipe);
  const Permutation names =
      random.below(4) == 0 ? Permutation::identity(graph.size()) : random_permutation(graph.size(), random);
  result.graph = relabelled(graph, names);
  if (random.below(5) == 0) {
    const Weight heaviest = between(2, 30, random);
    result.graph = with_random_weights(std::move(result.graph), heaviest, random);
    result.recipe += "weights to " + std::to_string(heaviest) + " ";
  }
  if (random.below(5) == 0) {
    // The newest vertices are a border, a part or one end of the body.
    const Vertex count = between(1, graph.size() / 8, random);
    const bool is_scattered = random.below(3) == 0;
    for (Vertex index = 0; index < count; ++index)
      result.last.push_back(
          names.new_of_old()[is_scattered ? random.below(graph.size()) : graph.size() - 1 - index]);
    result.recipe += std::to_string(count) + (is_scattered ? " scattered last" : " last");
  }
  return result;
}

}  // namespace terrace::testing
