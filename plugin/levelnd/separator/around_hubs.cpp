#include "levelnd/separator/around_hubs.hpp"

#include "base/graph/subgraph.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/separator/vertex_moves.hpp"

namespace terrace::detail {
namespace {

struct HubCut {
  std::optional<Bisection> cut;
  /// Without the hubs there is no dominant component to cut, so a plain cut is tried too.
  bool falls_apart = false;
};

struct PartAroundHubs {
  std::int64_t load;
  VertexSpan members;
};

std::vector<PartAroundHubs> heaviest_first(const CutGraph& graph, const VertexSets& components) {
  std::vector<PartAroundHubs> parts;
  for (Vertex index = 0; index < components.count(); ++index) {
    PartAroundHubs& part = parts.emplace_back(PartAroundHubs{0, components[index]});
    for (const Vertex vertex : part.members) part.load += graph.loads[vertex];
  }
  std::stable_sort(parts.begin(), parts.end(), [](const PartAroundHubs& one, const PartAroundHubs& other) {
    return one.load > other.load;
  });
  return parts;
}

std::optional<Bisection> bisect_part(const CutGraph& graph, VertexSpan members, const CutEffort& effort,
                                     const Random& random) {
  const LocalGraph part = induced_subgraph(graph, members, positions_in(members, graph.size).data());
  Buffer<Weight> loads(members.size());
  for (Vertex index = 0; index < part.size(); ++index) loads[index] = graph.loads[members[index]];
  std::vector<Distances> sources;
  sources.push_back(distances_from(part.view(), part.size() - 1));
  return bisect({part.view(), loads.data()}, sources, effort, random);
}

HubCut bisect_around_hubs(const CutGraph& graph, VertexSpan hubs, const CutEffort& effort,
                          const Random& random) {
  const VertexSets components = connected_components(graph, hubs);
  const std::vector<PartAroundHubs> parts = heaviest_first(graph, components);
  std::int64_t total = 0;
  for (const PartAroundHubs& part : parts) total += part.load;
  HubCut result{std::nullopt,
                !is_dominant(static_cast<double>(parts.front().load), static_cast<double>(total))};
  Buffer<Side> sides(graph.size, kSeparator);
  CutSize size;
  if (!result.falls_apart) {
    const VertexSpan members = parts.front().members;
    const std::optional<Bisection> inner = bisect_part(graph, members, effort, random);
    if (!inner) return {std::nullopt, true};
    for (Vertex index = 0; index < count_of(members); ++index) sides[members[index]] = inner->side[index];
    size = inner->size;
  }
  for (auto part = parts.begin() + (result.falls_apart ? 0 : 1); part != parts.end(); ++part) {
    const Side lighter = size.lighter_side();
    size.load[lighter] += part->load;
    for (const Vertex vertex : part->members) sides[vertex] = lighter;
  }
  Bisection cut = Bisection::from_sides(graph, [&](Vertex vertex) { return sides[vertex]; });
  trim(graph, cut, cut.size.lighter_side());
  MoveRefiner().refine(graph, cut, effort.patience, effort.passes);
  polish(graph, cut, effort);
  if (cut.cost() != kNoCut) result.cut = std::move(cut);
  return result;
}

}  // namespace

std::optional<Bisection> bisect_with_hubs(const CutGraph& graph, VertexSpan hubs,
                                          std::vector<Distances>& sources, const CutEffort& effort,
                                          const Random& random) {
  HubCut around{std::nullopt, true};
  if (!hubs.empty()) around = bisect_around_hubs(graph, hubs, effort, random);
  if (around.falls_apart || !around.cut) keep_cheaper(around.cut, bisect(graph, sources, effort, random));
  return std::move(around.cut);
}

}  // namespace terrace::detail
