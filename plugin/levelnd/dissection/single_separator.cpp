#include <algorithm>

#include "base/graph/last_block.hpp"
#include "base/levels/peripheral.hpp"
#include "base/levels/search.hpp"
#include "base/support/parallel.hpp"
#include "levelnd/dissection/piece.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/separator/bisector.hpp"
#include "terrace/separator.hpp"

namespace terrace {
namespace detail {
namespace {

constexpr Vertex kSeparatorVerticesPerThread = 1000;

struct Part {
  VertexList vertices;
  Weight weight = 0;
};

Part part_of(const GraphView& graph, VertexList vertices) {
  Weight weight = 0;
  for (const Vertex vertex : vertices) weight += graph.weights[vertex];
  return {std::move(vertices), weight};
}

void sort_heaviest_first(std::vector<Part>& parts) {
  std::stable_sort(parts.begin(), parts.end(),
                   [](const Part& one, const Part& other) { return one.weight > other.weight; });
}

std::optional<Bisection> cut_connected(const Piece& piece, const Options& options) {
  const GraphView& graph = piece.graph;
  LevelStructure levels(graph, 0);
  Endpoints ends = options.exact_endpoints ? exact_pair(graph, std::move(levels))
                                           : shortened_pair(graph, std::move(levels));
  if (ends.end.eccentricity() < 2) {
    // The root is adjacent to all other vertices. One of least degree is not, unless the graph is a clique.
    ends.end = LevelStructure(graph, least_degree_vertex(graph, ends.end.order));
  }
  const Strategy strategy = policy_of(options).main();
  const Buffer<Weight> loads = piece.loads(0, 0);
  std::optional<Bisection> cut;
  std::vector<Distances> sources{ends.start.distance, ends.end.distance};
  run_in_team(team_size(options.threads, graph.size / kSeparatorVerticesPerThread), [&] {
    cut = bisect({graph, loads.data()}, sources, strategy.classes[multilevel_class(strategy)].effort,
                 Random(options.seed));
  });
  return cut;
}

/// Cuts the first part, replaces it by the two sides of the cut, and returns the separator.
VertexList cut_first_part(const GraphView& graph, std::vector<Part>& parts, const Options& options) {
  const VertexList& vertices = parts.front().vertices;
  const std::optional<Bisection> cut = cut_connected(Piece::of(graph, vertices, {}), options);
  if (!cut) return {};
  std::array<VertexList, 3> sides;
  for (Vertex index = 0; index < count_of(vertices); ++index)
    sides[cut->side[index]].push_back(vertices[index]);
  parts.front() = part_of(graph, std::move(sides[kBlack]));
  parts.insert(parts.begin() + 1, part_of(graph, std::move(sides[kWhite])));
  return std::move(sides[kSeparator]);
}

}  // namespace
}  // namespace detail

Separator find_separator(const Graph& graph, const Options& options) {
  detail::check_threads(options.threads);
  const detail::GraphView view = detail::view_of(graph);
  const detail::LastBlock block(view.size, options.last);
  const detail::VertexSets components = connected_components(view, block.members);
  std::vector<detail::Part> parts;
  parts.reserve(components.count());
  for (Vertex index = 0; index < components.count(); ++index) {
    parts.push_back(detail::part_of(view, {components[index].begin(), components[index].end()}));
  }
  sort_heaviest_first(parts);
  Separator result;
  if (!parts.empty() &&
      detail::is_dominant(parts.front().weight,
                          view.total_weight() - detail::part_of(view, block.members).weight)) {
    const detail::VertexList cut = cut_first_part(view, parts, options);
    result.separator.assign(cut.begin(), cut.end());
  }
  result.separator.insert(result.separator.end(), block.members.begin(), block.members.end());
  // Each part joins the lighter side, so the first two go opposite ways.
  std::int64_t black_lead = 0;
  for (const detail::Part& part : parts) {
    std::vector<Vertex>& side = black_lead <= 0 ? result.black : result.white;
    black_lead += black_lead <= 0 ? part.weight : -part.weight;
    side.insert(side.end(), part.vertices.begin(), part.vertices.end());
  }
  for (auto* side : {&result.black, &result.separator, &result.white}) std::sort(side->begin(), side->end());
  return result;
}

}  // namespace terrace
