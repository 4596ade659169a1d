#include "levelnd/separator/bisector.hpp"

#include <algorithm>

#include "base/graph/invariants.hpp"
#include "base/support/assertion.hpp"
#include "base/support/parallel.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/separator/candidates.hpp"
#include "levelnd/separator/corridor.hpp"
#include "levelnd/separator/vertex_moves.hpp"

namespace terrace::detail {
namespace {

double least_cost(const Cuts& cuts) {
  double least = kNoCut;
  for (const Bisection& cut : cuts) least = std::min(least, cut.cost());
  return least;
}

Cuts gather_candidates(const CutGraph& graph, std::vector<Distances>& sources, const CutEffort& effort,
                       const Random& random) {
  std::vector<Cuts> found(1 + effort.hierarchies + effort.extra_hierarchies);
  // level_set_cuts is the shortest task, so it goes last: its thread is then free to help the others.
  for_each_task(1 + effort.hierarchies, useful_threads() > 1, [&](int task) {
    if (task < effort.hierarchies) {
      found[task + 1] = multilevel_cuts(graph, effort, random.branch(task + 1));
    } else if (effort.level_cuts > 0) {
      found[0] = level_set_cuts(graph, sources, effort);
    }
  });
  const bool tried_both = effort.hierarchies > 0 && least_cost(found[0]) + least_cost(found[1]) < kNoCut;
  const double gain = tried_both ? least_cost(found[0]) / least_cost(found[1]) : 0;
  if (needs_extra_hierarchies(gain)) {
    const bool together = useful_threads() > 1 && !should_spare_memory(graph.arc_count());
    for_each_task(effort.extra_hierarchies, together, [&](int extra) {
      const int run = 1 + effort.hierarchies + extra;
      found[run] = multilevel_cuts(graph, effort, random.branch(run));
    });
  }
  Cuts cuts;
  for (Cuts& some : found) std::move(some.begin(), some.end(), std::back_inserter(cuts));
  for (Bisection& cut : cuts) cut.coarsening_gain = gain;
  return cuts;
}

}  // namespace

void polish(const CutGraph& graph, Bisection& cut, const CutEffort& effort) {
  TERRACE_ASSERT(cut.is_valid(graph));
  MoveRefiner moves;
  for (int round = 0; round < effort.flow_rounds; ++round) {
    const double before = cut.cost();
    if (!refine_by_flow(graph, cut, effort.corridor_width)) break;
    moves.refine(graph, cut, effort.patience, effort.passes);
    if (!is_worth_another_flow(before, cut.cost())) break;
  }
  if (effort.trimming) trim(graph, cut, cut.size.lighter_side());
  TERRACE_ASSERT(cut.is_valid(graph));
}

std::optional<Bisection> bisect(const CutGraph& graph, std::vector<Distances>& sources,
                                const CutEffort& effort, const Random& random) {
  TERRACE_ASSERT(is_simple_and_symmetric(graph));
  Cuts cuts = gather_candidates(graph, sources, effort, random);
  keep_best(cuts, effort.finalists);
  if (cuts.empty()) return std::nullopt;
  while (!is_worth_refining(cuts.back().cost(), cuts.front().cost())) cuts.pop_back();
  for_each_task(count_of(cuts), useful_threads() > 1, [&](int index) { polish(graph, cuts[index], effort); });
  keep_best(cuts, 1);
  return std::move(cuts.front());
}

}  // namespace terrace::detail
