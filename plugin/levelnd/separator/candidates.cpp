#include "levelnd/separator/candidates.hpp"

#include <algorithm>

#include "base/support/parallel.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/separator/coarsening.hpp"
#include "levelnd/separator/edge_moves.hpp"
#include "levelnd/separator/vertex_moves.hpp"

namespace terrace::detail {
namespace {

/// The size at which coarsening stops. Smaller is quicker, but blurs narrow places.
constexpr int kCoarsestSize = 80;
constexpr int kCoarseSources = 5;
/// Edge cuts become separators on this level (0 is the graph itself), so vertex moves can still refine them.
constexpr int kLastEdgeLevel = 2;

/// How many cuts to keep on a level. Refinement is cheap on coarse levels, so more are kept there.
int survivors(Vertex level_size, Vertex full_size) {
  return std::max(1, static_cast<int>(std::sqrt(static_cast<double>(full_size) / level_size)));
}

class Hierarchy {
 public:
  Hierarchy(const CutGraph& graph, const CutEffort& effort, Random& random)
      : graph_(graph), effort_(effort), levels_(coarsen(graph, kCoarsestSize, random)) {}

  [[nodiscard]] int coarsest() const { return count_of(levels_); }
  [[nodiscard]] CutGraph graph_at(int level) const { return level == 0 ? graph_ : levels_[level - 1].view(); }

  /// Carries separators from the coarsest level to the graph itself.
  [[nodiscard]] Cuts lift_separators(Cuts cuts) const {
    refine(coarsest(), cuts);
    return lift_from(coarsest(), std::move(cuts));
  }

  /// As lift_separators, but the cuts are refined as edge cuts on the coarse levels.
  [[nodiscard]] Cuts lift_edge_cuts(Cuts cuts) const {
    int level = coarsest();
    for (Bisection& cut : cuts) {
      dissolve_separator(graph_at(level), cut);
      refine_edge_cut(levels_[level - 1], cut, effort_.passes);
    }
    for (; level > kLastEdgeLevel; --level) {
      project(level, cuts);
      for (Bisection& cut : cuts) refine_edge_cut(levels_[level - 2], cut, effort_.passes);
    }
    keep_best(cuts, survivors(graph_at(level - 1).size, graph_.size));
    for (Bisection& cut : cuts) cover_edge_cut(graph_at(level), cut);
    return lift_from(level, std::move(cuts));
  }

 private:
  void refine(int level, Cuts& cuts) const {
    for_each_task(count_of(cuts), useful_threads() > 1, [&](int index) {
      MoveRefiner().refine(graph_at(level), cuts[index], effort_.patience, effort_.passes);
    });
  }

  void project(int level, Cuts& cuts) const {
    const CutGraph finer = graph_at(level - 1);
    keep_best(cuts, survivors(finer.size, graph_.size));
    const Vertex* cluster_of = levels_[level - 1].cluster_of.data();
    for (Bisection& cut : cuts) {
      const Side* coarse = cut.side.data();
      cut = Bisection::from_sides(finer, [=](Vertex vertex) { return coarse[cluster_of[vertex]]; });
    }
  }

  [[nodiscard]] Cuts lift_from(int level, Cuts cuts) const {
    for (; level > 0; --level) {
      project(level, cuts);
      refine(level - 1, cuts);
    }
    return cuts;
  }

  CutGraph graph_;
  const CutEffort& effort_;
  std::vector<CoarseLevel> levels_;
};

}  // namespace

Cuts level_set_cuts(const CutGraph& graph, std::vector<Distances>& sources, const CutEffort& effort) {
  add_far_sources(graph, sources, effort.sources);
  std::vector<LevelCut> chosen =
      promising_cuts(evaluate_level_cuts(graph, sources), effort.level_cuts, effort.half_levels);
  while (!chosen.empty() && !is_worth_refining(chosen.back().cost, chosen.front().cost)) chosen.pop_back();
  Cuts cuts(chosen.size());
  for_each_task(count_of(cuts), useful_threads() > 1, [&](int index) {
    cuts[index] = level_bisection(graph, sources, chosen[index]);
    if (effort.trimming) trim(graph, cuts[index], kBlack);
    MoveRefiner().refine(graph, cuts[index], effort.patience, effort.passes);
  });
  return cuts;
}

Cuts multilevel_cuts(const CutGraph& graph, const CutEffort& effort, Random random) {
  const Hierarchy hierarchy(graph, effort, random);
  if (hierarchy.coarsest() == 0) return {};
  const CutGraph coarsest = hierarchy.graph_at(hierarchy.coarsest());
  std::vector<Distances> sources;
  sources.push_back(distances_from(coarsest, random.below(coarsest.size)));
  add_far_sources(coarsest, sources, kCoarseSources);
  Cuts starts;
  for (const LevelCut& chosen :
       promising_cuts(evaluate_level_cuts(coarsest, sources), effort.coarse_cuts, effort.half_levels)) {
    starts.push_back(level_bisection(coarsest, sources, chosen));
    if (effort.trimming) trim(coarsest, starts.back(), kBlack);
  }

  std::array<Cuts, 2> lifted;
  for_each_task(2, useful_threads() > 1, [&](int kind) {
    lifted[kind] = kind == 0 ? hierarchy.lift_separators(starts) : hierarchy.lift_edge_cuts(starts);
  });
  std::move(lifted[1].begin(), lifted[1].end(), std::back_inserter(lifted[0]));
  return std::move(lifted[0]);
}

}  // namespace terrace::detail
