#pragma once

#include "terrace/graph.hpp"

namespace terrace {

struct PeripheralPair {
  Vertex start = 0;
  Vertex end = 0;       ///< A vertex of the last level of `start`.
  Vertex diameter = 0;  ///< The pseudo-diameter: their distance, and the eccentricity of both.
  Vertex restarts = 0;  ///< How often the search moved to a vertex of larger eccentricity.
};

/// Finds a pseudo-peripheral pair in the component of `from`, by Definition 4.1 of Arany, "The method
/// of Gibbs-Poole-Stockmeyer is non-heuristic": no vertex in the last level of `start` has a larger
/// eccentricity. The worst case is quadratic. Throws std::invalid_argument if `from` is no vertex.
PeripheralPair find_pseudo_peripheral_pair(const Graph& graph, Vertex from = 0);

}  // namespace terrace
