#include "test_support/sequences.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace terrace::testing {
namespace {

/// What a search from `source` reaches, nearest first.
struct Search {
  std::vector<Vertex> order;
  std::vector<Vertex> distance;
  std::vector<Vertex> parent;

  Search(const Graph& graph, Vertex source, std::size_t most = SIZE_MAX)
      : order{source}, distance(graph.size(), -1), parent(graph.size(), source) {
    distance[source] = 0;
    for (std::size_t head = 0; head < order.size() && order.size() < most; ++head) {
      for (const Vertex neighbor : neighbors_of(graph, order[head])) {
        if (distance[neighbor] >= 0) continue;
        distance[neighbor] = distance[parent[neighbor] = order[head]] + 1;
        order.push_back(neighbor);
      }
    }
    order.resize(std::min(order.size(), most));
  }
};

/// From one end of the mesh.
Search search_across(const Graph& mesh) {
  return {mesh, Search(mesh, mesh.size() / 2).order.back()};
}

std::vector<Vertex> path_across(const Graph& mesh) {
  const Search search = search_across(mesh);
  std::vector<Vertex> path{search.order.back()};
  while (search.distance[path.back()] > 0) path.push_back(search.parent[path.back()]);
  return path;
}

Vertex along(const std::vector<Vertex>& path, double share) {
  return path[static_cast<std::size_t>(std::min(share, 0.999) * static_cast<double>(path.size()))];
}

}  // namespace

Sequence moving_contact(const Graph& mesh) {
  return [mesh, path = path_across(mesh), edges = edges_of(mesh), step = 0.0]() mutable {
    const double share = 0.4 * step++ / kSequenceSteps;
    const std::vector<Vertex> one = Search(mesh, along(path, share), mesh.size() / 400 + 1).order;
    const std::vector<Vertex> other = Search(mesh, along(path, 0.6 + share), one.size()).order;
    Edges all = edges;
    for (std::size_t index = 0; index < other.size(); ++index) all.emplace_back(one[index], other[index]);
    return Graph::from_edges(mesh.size(), all);
  };
}

Sequence growing_crack(const Graph& mesh) {
  const Search across = search_across(mesh);
  const Vertex level = across.distance[across.order[across.order.size() * 2 / 5]];
  Edges edges = edges_of(mesh);
  const auto surface = std::partition(edges.begin(), edges.end(), [&](const auto& edge) {
    return (across.distance[edge.first] < level) == (across.distance[edge.second] < level);
  });
  const Search from_side(mesh, surface->first);
  std::sort(surface, edges.end(), [&](const auto& one, const auto& other) {
    return std::pair(from_side.distance[one.first], one) > std::pair(from_side.distance[other.first], other);
  });
  const auto each_step = static_cast<double>(edges.end() - surface) * 0.7 / kSequenceSteps;
  return [size = mesh.size(), edges, each_step, step = 0]() mutable {
    return Graph::from_edges(size,
                             {edges.begin(), edges.end() - static_cast<std::ptrdiff_t>(each_step * step++)});
  };
}

Sequence local_refinement(const Graph& mesh) {
  return [graph = mesh, path = path_across(mesh), random = Random(1), step = 0.0]() mutable {
    const std::vector<Vertex> zone =
        Search(graph, along(path, step++ / kSequenceSteps), graph.size() / 300 + 1).order;
    Edges added;
    std::set<std::pair<Vertex, Vertex>> halved;
    std::set<Vertex> used;
    Vertex size = graph.size();
    for (const Vertex end : zone) {
      const std::vector<Vertex> around = neighbors_of(graph, end);
      const Vertex other = around[random.below(static_cast<Vertex>(around.size()))];
      if (used.count(end) + used.count(other) > 0) continue;
      used.insert({end, other});
      halved.insert({{end, other}, {other, end}});
      for (const Vertex corner : neighbors_of(graph, other)) {
        if (corner == end || std::binary_search(around.begin(), around.end(), corner))
          added.emplace_back(size, corner);
      }
      added.emplace_back(size++, other);
    }
    for (const auto& edge : edges_of(graph)) {
      if (halved.count(edge) == 0) added.push_back(edge);
    }
    return graph = Graph::from_edges(size, added);
  };
}

Sequence pose_graph(Vertex first_size) {
  constexpr int kBlock = 4;
  const auto side = kBlock * static_cast<int>(std::sqrt(first_size) / 5 + 1);
  using Place = std::pair<int, int>;
  return [=, edges = Edges(), last_at = std::map<Place, Vertex>(), place = Place(0, 0), heading = Place(1, 0),
          random = Random(2), size = 1]() mutable {
    for (const Vertex end = std::max(first_size, size + first_size / 300); size < end; ++size) {
      if (place.first % kBlock == 0 && place.second % kBlock == 0) {
        const int sign = 2 * random.below(2) - 1;
        heading = random.below(2) == 0 ? Place(sign, 0) : Place(0, sign);
        if (std::max(std::abs(place.first + heading.first), std::abs(place.second + heading.second)) >
            side / 2 / kBlock * kBlock)
          heading = {-heading.first, -heading.second};
      }
      place = {place.first + heading.first, place.second + heading.second};
      edges.emplace_back(size - 1, size);
      edges.emplace_back(std::exchange(last_at.emplace(place, size).first->second, size), size);
    }
    return Graph::from_edges(size, edges);
  };
}

}  // namespace terrace::testing
