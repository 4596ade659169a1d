#pragma once

#include <optional>

#include "separator/sweep.hpp"
#include "support/random.hpp"

namespace terrace::detail {

/// How hard to look for one separator.
struct CutEffort {
  int sources = 3;         ///< Searches on the graph itself; k of them give k (k + 1) / 2 functions.
  int level_cuts = 1;      ///< How many of those functions have their best cut refined.
  int hierarchies = 0;     ///< Of coarser graphs, for where distances say little.
  int rescues = 0;         ///< More of them, with edge cuts, once that has shown.
  bool edge_cuts = false;  ///< Whether each hierarchy also carries edge cuts up.
  int coarse_cuts = 4;     ///< Cuts that start on the coarsest graph of each.
  int finalists = 1;       ///< Cuts that get max flow.
  int flow_rounds = 0;     ///< The most flows for each.
  double band_width = 3;   ///< See FlowRefiner::refine.
  double patience = 1;     ///< See MoveRefiner::refine.
  int passes = 4;
  // Parts of the method that the benchmark takes out, to show what they bring.
  bool half_levels = true;
  bool trimming = true;
};

struct Bisected {
  std::optional<Bisection> cut;
  double level_cost_ratio =
      kNoCut;  ///< Of the best level cut to the best multilevel one, if both were tried.
};

/// Improves a cut by max flow and vertex moves in turn, and makes it minimal.
void polish(const CutGraph& graph, Bisection& cut, const CutEffort& effort);

/// The best cut found in a connected graph, if it has any. `sources` holds at least one search if the
/// effort asks for level cuts. The result does not depend on `threads`.
Bisected bisect(const CutGraph& graph, std::vector<Distances>& sources, const CutEffort& effort,
                const Random& random, int threads);

}  // namespace terrace::detail
