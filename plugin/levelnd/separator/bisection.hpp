#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <tuple>

#include "base/graph/graph_view.hpp"
#include "base/support/parallel.hpp"

namespace terrace::detail {

/// A graph to be cut. A vertex counts with its weight in the separator and with its load on a side.
/// The loads sum to less than 2^32.
struct CutGraph : GraphView {
  const Weight* loads = nullptr;
  /// The vertices from this one on stand for parts of a larger graph, and stay out of every corridor.
  Vertex first_fixed = std::numeric_limits<Vertex>::max();
};

enum Side : std::uint8_t { kBlack = 0, kWhite = 1, kSeparator = 2 };

constexpr Side opposite(Side side) {
  return side == kBlack ? kWhite : kBlack;
}

constexpr double kNoCut = std::numeric_limits<double>::infinity();

struct CutSize {
  std::int64_t separator = 0;
  std::array<std::int64_t, 2> load{};

  /// |S| / (|B| |W|), raised for lopsided cuts; kNoCut if a side is empty.
  [[nodiscard]] double cost() const {
    if (load[kBlack] == 0 || load[kWhite] == 0) return kNoCut;
    // An imbalance up to about 78 : 22 has no penalty, since annealing evens the tree out. Beyond that the
    // penalty grows without bound: a cut of one vertex that chips a small part off would otherwise beat any
    // real one.
    constexpr double kFreeImbalance = 0.55;
    constexpr double kLinearPenalty = 1;
    constexpr double kQuadraticPenalty = 10;
    constexpr double kLeastFreeShare = 0.22;
    const auto black = static_cast<double>(load[kBlack]);
    const auto white = static_cast<double>(load[kWhite]);
    const double ratio = static_cast<double>(separator) / (black * white);
    const double excess = std::abs(black - white) - kFreeImbalance * (black + white);
    if (excess <= 0) return ratio;
    const double share = excess / (black + white);
    const double penalty = std::max(1.0, kLeastFreeShare * (black + white) / std::min(black, white));
    return ratio * (1 + share * (kLinearPenalty + share * kQuadraticPenalty)) * (penalty * penalty) *
           (penalty * penalty);
  }

  /// The load of the lighter side over that of the heavier.
  [[nodiscard]] double balance() const {
    const auto [lighter, heavier] = std::minmax(load[kBlack], load[kWhite]);
    return lighter == 0 ? 0 : static_cast<double>(lighter) / static_cast<double>(heavier);
  }

  [[nodiscard]] Side lighter_side() const { return load[kWhite] < load[kBlack] ? kWhite : kBlack; }
};

/// The partition (B, S, W) of Ashcraft and Grimes, "Level set methods to find separators".
struct Bisection {
  Buffer<Side> side;
  VertexList separator;
  CutSize size;
  double coarsening_gain = 0;  ///< See CutFacts.

  /// Puts each vertex on the side that `side_of` names.
  template <class SideOf>
  static Bisection from_sides(const CutGraph& graph, const SideOf& side_of) {
    Bisection cut;
    cut.side.resize(graph.size);
    const auto loads = Slices(graph.size).map([&](Vertex first, Vertex end) {
      // Local copies cannot be changed by the stores to `sides`, so the loop can use vector instructions.
      const auto [sides, own_loads, own_side_of] = std::tuple(cut.side.data(), graph.loads, side_of);
      std::uint32_t black = 0;
      std::uint32_t white = 0;
      for (Vertex vertex = first; vertex < end; ++vertex) {
        const Side side = sides[vertex] = own_side_of(vertex);
        const auto load = static_cast<std::uint32_t>(own_loads[vertex]);
        black += side == kBlack ? load : 0;
        white += side == kWhite ? load : 0;
      }
      return std::pair(black, white);
    });
    for (const auto& [black, white] : loads)
      cut.size.load = {cut.size.load[kBlack] + black, cut.size.load[kWhite] + white};
    cut.list_separator(graph);
    return cut;
  }

  [[nodiscard]] double cost() const { return size.cost(); }

  /// Whether no edge joins black to white, and `separator` and `size` agree with `side`.
  [[nodiscard]] bool is_valid(const CutGraph& graph) const;

  /// Moves a vertex and updates `size`. The caller must update the list `separator`.
  void move(const CutGraph& graph, Vertex vertex, Side to) {
    const Side from = side[vertex];
    if (from == kSeparator) {
      size.separator -= graph.weights[vertex];
    } else {
      size.load[from] -= graph.loads[vertex];
    }
    if (to == kSeparator) {
      size.separator += graph.weights[vertex];
    } else {
      size.load[to] += graph.loads[vertex];
    }
    side[vertex] = to;
  }

 private:
  void list_separator(const CutGraph& graph);
};

/// Greedy trimming: releases separator vertices, to `first` where possible, until each one that is left
/// has a neighbour on both sides.
void trim(const CutGraph& graph, Bisection& cut, Side first);

inline void keep_cheaper(std::optional<Bisection>& best, std::optional<Bisection> other) {
  if (other && (!best || other->cost() < best->cost())) best = std::move(other);
}

/// Sorts by cost, drops cuts that repeat a cost or have an empty side, and keeps at most `count`.
void keep_best(std::vector<Bisection>& cuts, int count);

}  // namespace terrace::detail
