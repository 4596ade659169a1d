#pragma once

#include <limits>

#include "base/levels/level_structure.hpp"

namespace terrace::detail {

/// The level structures of the two ends of a pseudo-diameter.
struct Endpoints {
  LevelStructure start;
  LevelStructure end;
  Vertex restarts = 0;
};

/// George and Liu's shortened search: it tries one vertex of each last level, and a few rounds at most.
Endpoints shortened_pair(const GraphView& graph, LevelStructure from);

constexpr double kNoBudget = std::numeric_limits<double>::infinity();

/// Arany's exact search, which settles for the best pair so far once it has read `arc_budget` arcs.
Endpoints exact_pair(const GraphView& graph, LevelStructure from, double arc_budget = kNoBudget);

}  // namespace terrace::detail
