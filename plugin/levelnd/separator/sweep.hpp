#pragma once

#include <array>
#include <vector>

#include "base/levels/search.hpp"
#include "levelnd/separator/bisection.hpp"

namespace terrace::detail {

constexpr int kMostSources = 7;

/// Adds sources to a connected graph until there are `count`, each as far as possible from the others.
void add_far_sources(const GraphView& graph, std::vector<Distances>& sources, int count);

/// A cut of the half-level function d(u, plus) - d(u, minus), where d is the distance of a vertex u from a
/// source, or of the level function d(u, plus) if there is no `minus`.
struct LevelCut {
  static constexpr int kNoSource = -1;
  int plus = 0;
  int minus = kNoSource;
  Vertex level = 0;  ///< White starts above this value.
  double cost = kNoCut;
  std::int64_t weight = 0;  ///< The weight of the separator, once trimmed.

  /// The side of a vertex at which the function has this value. The separator is untrimmed: one level set, or
  /// two adjacent half-level sets.
  [[nodiscard]] Side side_at(Vertex value) const {
    const Vertex first = minus == kNoSource ? level : level - 1;
    return static_cast<Side>((value >= first ? kSeparator : kBlack) - static_cast<int>(value > level));
  }
};

/// The layout of the tallies that give the cost of every cut of every function of some sources (see
/// sweep.cpp). Tallies of disjoint sets of vertices can be added, so threads or ranks can each count a
/// portion.
class LevelTable {
 public:
  using Tally = std::uint64_t;

  /// `extents` has one entry for each source.
  explicit LevelTable(Span<const Extent> extents);

  /// The number of tallies.
  [[nodiscard]] Offset size() const { return size_; }
  [[nodiscard]] int source_count() const { return source_count_; }
  /// Where the tallies of level 0 of a function start.
  [[nodiscard]] Offset origin(int function) const { return origins_[function]; }

  /// Adds the vertices `counted` to `tallies`. Each of their neighbours must be in `counted` or in `seen`.
  void add(const CutGraph& graph, const std::vector<Distances>& sources, VertexSpan counted, VertexSpan seen,
           Tally* tallies) const;

  /// The cheapest cut of each function, best first.
  [[nodiscard]] std::vector<LevelCut> cuts(const Tally* tallies) const;

 private:
  [[nodiscard]] Vertex lowest(int plus, int minus) const {
    return extents_[plus].nearest - extents_[minus].farthest;
  }
  [[nodiscard]] Vertex highest(int plus, int minus) const {
    return extents_[plus].farthest - extents_[minus].nearest;
  }

  int source_count_;
  std::array<Extent, kMostSources + 1> extents_{};
  std::array<Offset, kMostSources*(kMostSources + 1) / 2> origins_{};
  Offset size_ = 0;
};

/// The cheapest cut of each level and half-level function of the sources, best first. One pass over the
/// edges gives all their costs, as they will be once trimmed towards black.
std::vector<LevelCut> evaluate_level_cuts(const CutGraph& graph, const std::vector<Distances>& sources);

/// The first `count` cuts of `evaluated` that differ in cost. Skips half-level cuts unless `half_levels`.
std::vector<LevelCut> promising_cuts(const std::vector<LevelCut>& evaluated, int count, bool half_levels);

Bisection level_bisection(const CutGraph& graph, const std::vector<Distances>& sources, const LevelCut& cut);

}  // namespace terrace::detail
