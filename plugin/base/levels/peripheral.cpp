#include "base/levels/peripheral.hpp"

#include <stdexcept>
#include <string>

#include "base/levels/eccentricity.hpp"
#include "terrace/peripheral.hpp"

namespace terrace {
namespace detail {
namespace {

/// Two or three rounds are usual, but graphs exist that need about sqrt(n).
constexpr Vertex kMostShortenedRestarts = 8;

Endpoints with_one_end(const GraphView& graph, LevelStructure start, Vertex restarts) {
  LevelStructure end(graph, least_degree_vertex(graph, start.last_level()));
  return {std::move(start), std::move(end), restarts};
}

}  // namespace

Endpoints shortened_pair(const GraphView& graph, LevelStructure from) {
  Endpoints pair = with_one_end(graph, std::move(from), 0);
  while (pair.end.eccentricity() > pair.start.eccentricity() && pair.restarts < kMostShortenedRestarts) {
    pair = with_one_end(graph, std::move(pair.end), pair.restarts + 1);
  }
  return pair;
}

Endpoints exact_pair(const GraphView& graph, LevelStructure from, double arc_budget) {
  Endpoints pair = shortened_pair(graph, std::move(from));
  EccentricityOracle oracle(graph, arc_budget);
  for (;;) {
    oracle.learn(pair.start);
    oracle.learn(pair.end);
    const Vertex farther = oracle.find_more_eccentric(pair.start.last_level(), pair.start.eccentricity());
    if (farther == kNoVertex) return pair;
    pair = with_one_end(graph, LevelStructure(graph, farther), pair.restarts + 1);
  }
}

}  // namespace detail

PeripheralPair find_pseudo_peripheral_pair(const Graph& graph, Vertex from) {
  if (from < 0 || from >= graph.size()) {
    throw std::invalid_argument("cannot start from vertex " + std::to_string(from) + ": the graph has " +
                                std::to_string(graph.size()) + " vertices");
  }
  const detail::GraphView view = detail::view_of(graph);
  const detail::Endpoints pair = detail::exact_pair(view, detail::LevelStructure(view, from));
  return {pair.start.root(), pair.end.root(), pair.start.eccentricity(), pair.restarts};
}

}  // namespace terrace
