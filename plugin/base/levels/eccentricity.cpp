#include "base/levels/eccentricity.hpp"

#include <algorithm>

#include "base/levels/search.hpp"
#include "base/portable/bits.hpp"
#include "base/support/random.hpp"

namespace terrace::detail {
namespace {

using SourceSet = std::uint64_t;
constexpr Vertex kSourcesAtOnce = 64;
/// Searches from central vertices, to tighten the bounds, stop after this many that ruled out too little.
constexpr int kFruitlessProbes = 6;

}  // namespace

EccentricityOracle::EccentricityOracle(const GraphView& graph, double arc_budget)
    : graph_(graph),
      arcs_left_(arc_budget),
      upper_(graph.size, kUnreached),
      lower_(graph.size, 0),
      searched_(graph.size, 0) {}

void EccentricityOracle::learn(const LevelStructure& levels) {
  const Offset eccentricity = levels.eccentricity();
  for (const Vertex vertex : levels.order) {
    const Offset distance = levels.distance[vertex];
    upper_[vertex] = std::min(upper_[vertex], eccentricity + distance);
    lower_[vertex] = std::max({lower_[vertex], distance, eccentricity - distance});
  }
  searched_[levels.root()] = 1;
  arcs_left_ -= static_cast<double>(graph_.arc_count());
}

Vertex EccentricityOracle::find_more_eccentric(VertexSpan candidates, Vertex limit) {
  VertexList open(candidates.begin(), candidates.end());
  drop_bounded(open, limit);
  drop_indistinguishable(open);
  for (int probe = 0, fruitless = 0;
       count_of(open) > kSourcesAtOnce && fruitless < kFruitlessProbes && arcs_left_ > 0; ++probe) {
    const Vertex center = most_central(open, probe % 2 == 1);
    if (center == kNoVertex) break;
    const Vertex before = count_of(open);
    learn(LevelStructure(graph_, center));
    drop_bounded(open, limit);
    fruitless += static_cast<int>(before - count_of(open) < kSourcesAtOnce);
  }
  for (const Vertex vertex : open) {
    if (lower_[vertex] > limit) return vertex;
  }
  for (Offset first = 0; first < count_of(open) && arcs_left_ > 0; first += kSourcesAtOnce) {
    const Offset last = std::min<Offset>(first + kSourcesAtOnce, count_of(open));
    const Vertex found = search_together({open.data() + first, open.data() + last}, limit);
    if (found != kNoVertex) return found;
  }
  return kNoVertex;
}

void EccentricityOracle::drop_bounded(VertexList& candidates, Vertex limit) const {
  const auto is_bounded = [&](Vertex vertex) { return upper_[vertex] <= limit; };
  candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_bounded), candidates.end());
}

// Vertices with the same neighbours, whether adjacent or not, are equally far from every other vertex.
void EccentricityOracle::drop_indistinguishable(VertexList& candidates) const {
  const auto token = [](Vertex vertex) { return scramble(static_cast<std::uint64_t>(vertex) + 1); };
  Buffer<Vertex> seen_from(graph_.size, kNoVertex);
  Buffer<std::uint8_t> is_copy(graph_.size, 0);
  for (const bool adjacent : {false, true}) {
    std::vector<std::pair<std::uint64_t, Vertex>> hashed;
    for (const Vertex vertex : candidates) {
      std::uint64_t hash = adjacent ? token(vertex) : 0;
      for (const Vertex neighbor : graph_.neighbors(vertex)) hash += token(neighbor);
      hashed.emplace_back(hash, vertex);
    }
    std::sort(hashed.begin(), hashed.end());
    for (std::size_t index = 1; index < hashed.size(); ++index) {
      const Vertex model = hashed[index - 1].second;
      const Vertex vertex = hashed[index].second;
      if (hashed[index - 1].first != hashed[index].first || graph_.degree(model) != graph_.degree(vertex))
        continue;
      for (const Vertex neighbor : graph_.neighbors(model)) seen_from[neighbor] = model;
      const VertexSpan around = graph_.neighbors(vertex);
      const auto is_shared = [&](Vertex neighbor) {
        return neighbor == model || seen_from[neighbor] == model;
      };
      if (std::all_of(around.begin(), around.end(), is_shared)) is_copy[vertex] = 1;
    }
  }
  const auto is_dropped = [&](Vertex vertex) { return is_copy[vertex] != 0; };
  candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_dropped), candidates.end());
}

/// The unsearched vertex that looks most central, among all or among the neighbours of the candidates.
Vertex EccentricityOracle::most_central(const VertexList& candidates, bool near_candidates) const {
  Buffer<Vertex> votes(graph_.size, 0);
  for (const Vertex candidate : candidates) {
    for (const Vertex neighbor : graph_.neighbors(candidate)) ++votes[neighbor];
  }
  const auto rank = [&](Vertex vertex) {
    return std::tuple(near_candidates ? -votes[vertex] : 0, lower_[vertex], -graph_.degree(vertex));
  };
  Vertex best = kNoVertex;
  for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
    if (searched_[vertex] != 0 || upper_[vertex] == kUnreached) continue;
    if (best == kNoVertex || rank(vertex) < rank(best)) best = vertex;
  }
  return best;
}

/// Searches from all `sources` at once, with one bit for each. Returns a source whose search still reaches
/// new vertices after `limit` steps, or kNoVertex.
Vertex EccentricityOracle::search_together(VertexSpan sources, Vertex limit) {
  std::vector<SourceSet> seen(graph_.size);
  std::vector<SourceSet> arriving(graph_.size);
  Buffer<Vertex> reached(graph_.size + Offset{1});
  std::vector<std::pair<Vertex, SourceSet>> frontier;
  for (Vertex index = 0; index < count_of(sources); ++index) {
    seen[sources[index]] = SourceSet{1} << static_cast<unsigned>(index);
    frontier.emplace_back(sources[index], seen[sources[index]]);
  }
  for (Vertex step = 0; step <= limit && !frontier.empty() && arcs_left_ > 0; ++step) {
    Vertex count = 0;
    for (const auto& [vertex, spreading] : frontier) {
      arcs_left_ -= graph_.degree(vertex);
      for (const Vertex neighbor : graph_.neighbors(vertex)) {
        const SourceSet before = arriving[neighbor];
        const SourceSet after = arriving[neighbor] = before | (spreading & ~seen[neighbor]);
        reached[count] = neighbor;
        count += static_cast<Vertex>(before == 0) & static_cast<Vertex>(after != 0);
      }
    }
    frontier.clear();
    for (const Vertex vertex : VertexSpan(reached.data(), reached.data() + count)) {
      seen[vertex] |= arriving[vertex];
      frontier.emplace_back(vertex, std::exchange(arriving[vertex], 0));
    }
    if (step == limit && count > 0) return sources[lowest_bit(frontier.front().second)];
  }
  return kNoVertex;
}

}  // namespace terrace::detail
