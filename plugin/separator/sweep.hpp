#pragma once

#include <vector>

#include "levels/search.hpp"
#include "separator/bisection.hpp"

namespace terrace::detail {

constexpr int kMostSources = 7;

/// The vertex that is farthest from the nearest of the sources.
Vertex farthest_from(const std::vector<Distances>& sources);

/// Adds sources to a connected graph until there are `count`, each as far as possible from the others.
void add_far_sources(const GraphView& graph, std::vector<Distances>& sources, int count);

/// A cut of the function d(u, plus) - d(u, minus), or of d(u, plus) alone if there is no `minus`.
struct LevelCut {
  static constexpr int kNoSource = -1;
  int plus = 0;
  int minus = kNoSource;
  Vertex level = 0;  ///< White starts above this value.
  double cost = kNoCut;
};

/// The cheapest cut of each level and half-level function of the sources, best first. One pass over the
/// edges prices them all, as they will be once trimmed towards black.
std::vector<LevelCut> price_level_cuts(const CutGraph& graph, const std::vector<Distances>& sources,
                                       int threads = 1);

/// The untrimmed separator: one level set, or two adjacent half-level sets.
Bisection level_bisection(const CutGraph& graph, const std::vector<Distances>& sources, const LevelCut& cut);

}  // namespace terrace::detail
