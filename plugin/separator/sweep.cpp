// For a function f that changes by at most 2 along an edge, the cut at level l makes white the vertices with
// f > l. Its trimmed separator is the others that have a white neighbour. So with the rise of a vertex being
// how far its highest neighbour lies above it, the separator at l is the vertices of level l that rise by 1
// or 2, and those of level l - 1 that rise by 2. One tally by (level, rise) therefore prices every level.
//
//   path        a - b - c - d - e        f = d(u, a) - d(u, e)
//   f          -4  -2   0   2   4        at l = 0: white {d, e}, separator {c}, black {a, b}
//   rise        2   2   2   2   0        at l = 1: the same, with c counted from the level below
//
// The sources' distances need only change by at most 1 along an edge, so those of a larger piece serve too.
#include "separator/sweep.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "levels/spread_sources.hpp"
#include "support/parallel.hpp"

namespace terrace::detail {
namespace {

/// One byte for each function. GCC and Clang map this to the baseline vector unit of any processor.
using Lanes [[gnu::vector_size(16)]] = std::uint8_t;
constexpr int kLaneCount = sizeof(Lanes);

Lanes larger(Lanes one, Lanes other) {
  return one > other ? one : other;
}

/// A half-level function changes by at most this along an edge.
constexpr int kLargestStep = 2;

/// Arcs are read in runs of this length, which covers most rows of a mesh in one or two.
constexpr int kStride = 8;

/// The weight in the upper half and the load in the lower, so that one addition counts both.
using Tally = std::uint64_t;
constexpr unsigned kLoadBits = 32;

/// Vertices of one level, by how far their highest neighbour rises above them.
using LevelTally = std::array<Tally, kLargestStep + 1>;

/// Each thread has tallies of its own, which pays only with this many vertices for each.
constexpr Offset kVerticesPerTally = 8;

std::int64_t load_of(Tally tally) {
  return static_cast<std::uint32_t>(tally);
}

void add_tallies(const LevelTally* from, Offset count, LevelTally* to) {
  for (Offset level = 0; level < count; ++level) {
    for (int rise = 0; rise <= kLargestStep; ++rise) to[level][rise] += from[level][rise];
  }
}

Tally sum_of(const LevelTally* levels, Offset count) {
  Tally sum = 0;
  for (const LevelTally& own : Span(levels, levels + count)) sum += own[0] + own[1] + own[2];
  return sum;
}

void choose_level(const LevelTally* levels, Vertex lowest, Vertex highest, Tally total, LevelCut& best) {
  Tally up_to_level = 0;
  Tally from_below = 0;
  for (Vertex level = lowest; level < highest; ++level) {
    const LevelTally& own = levels[level];
    up_to_level += own[0] + own[1] + own[2];
    const Tally separator = own[1] + own[2] + std::exchange(from_below, own[2]);
    const CutSize size{static_cast<std::int64_t>(separator >> kLoadBits),
                       {load_of(up_to_level - separator), load_of(total - up_to_level)}};
    if (const double cost = size.cost(); cost < best.cost) {
      best.cost = cost;
      best.level = level;
    }
  }
}

/// Prices every function of kSources sources. The count is a constant so that the loops unroll.
template <int kSources>
class Sweep {
 public:
  Sweep(const CutGraph& graph, const std::vector<Distances>& sources) : graph_(graph) {
    for (int source = 0; source < kSources; ++source) {
      distances_[source] = sources[source].data();
      Vertex nearest = kUnreached;
      Vertex farthest = 0;
      for (const Vertex distance : sources[source]) {
        nearest = std::min(nearest, distance);
        farthest = std::max(farthest, distance);
      }
      nearest_[source] = nearest;
      farthest_[source] = farthest;
    }
  }

  std::vector<LevelCut> price(int threads) {
    Offset levels = 0;
    for_each_function([&](int function, int plus, int minus) {
      origins_[function] = levels - lowest(plus, minus);
      levels += Offset{highest(plus, minus)} - lowest(plus, minus) + 1;
    });
    const std::vector<LevelTally> tallies = tally_in_slices(levels, threads);
    const Tally total = sum_of(tallies.data(), highest(0, 1) - Offset{lowest(0, 1)} + 1);
    std::vector<LevelCut> cuts(kFunctions);
    for_each_function([&](int function, int plus, int minus) {
      cuts[function] = {plus, minus == kSources ? LevelCut::kNoSource : minus};
      choose_level(tallies.data() + origins_[function], lowest(plus, minus), highest(plus, minus), total,
                   cuts[function]);
    });
    return cuts;
  }

 private:
  static constexpr int kFunctions = kSources * (kSources + 1) / 2;
  static constexpr int kBlocks = (kFunctions + kLaneCount - 1) / kLaneCount;
  /// The values modulo 256, which is enough to compare neighbours.
  using Key = std::array<Lanes, kBlocks>;

  /// An extra source at distance 0 from everything makes level sets a case of half-level sets.
  template <class Visit>
  static void for_each_function(const Visit& visit) {
    int function = 0;
#pragma GCC unroll 8
    for (int plus = 0; plus < kSources; ++plus) {
#pragma GCC unroll 8
      for (int minus = plus + 1; minus <= kSources; ++minus) visit(function++, plus, minus);
    }
  }

  [[nodiscard]] Vertex lowest(int plus, int minus) const {
    return nearest_[plus] - farthest_[minus];
  }
  [[nodiscard]] Vertex highest(int plus, int minus) const {
    return farthest_[plus] - nearest_[minus];
  }

  [[nodiscard]] std::array<Vertex, kSources + 1> distances_of(Vertex vertex) const {
    std::array<Vertex, kSources + 1> own{};
    for (int source = 0; source < kSources; ++source) own[source] = distances_[source][vertex];
    return own;
  }

  void fill_keys(Vertex first, Vertex end, Key* keys) const {
    std::fill(keys + first, keys + end, Key{});
    auto* bytes = reinterpret_cast<std::uint8_t*>(keys + first);
    for (Vertex vertex = first; vertex < end; ++vertex, bytes += sizeof(Key)) {
      const auto own = distances_of(vertex);
      for_each_function([&](int function, int plus, int minus) {
        bytes[function] = static_cast<std::uint8_t>(own[plus] - own[minus]);
      });
    }
  }

  std::array<std::uint8_t, sizeof(Key)> rises_of(Vertex vertex, const Key* keys) const {
    Key base = keys[vertex];
    Key highest;
    for (int block = 0; block < kBlocks; ++block) {
      base[block] -= kLargestStep;
      highest[block] = Lanes{} + kLargestStep;
    }
    // Reading the last neighbour again changes nothing, and spares most rows a mispredicted end.
    const Offset last = graph_.offsets[vertex + 1] - 1;
    for (Offset arc = graph_.offsets[vertex]; arc <= last; arc += kStride) {
#pragma GCC unroll 8
      for (int ahead = 0; ahead < kStride; ++ahead) {
        const Key& key = keys[graph_.targets[std::min(arc + ahead, last)]];
        for (int block = 0; block < kBlocks; ++block)
          highest[block] = larger(highest[block], key[block] - base[block]);
      }
    }
    for (Lanes& block : highest) block -= kLargestStep;
    std::array<std::uint8_t, sizeof(Key)> rises;
    std::memcpy(rises.data(), highest.data(), sizeof(Key));
    return rises;
  }

  void count_levels(Vertex first, Vertex end, const Key* keys, LevelTally* tallies) const {
    std::array<LevelTally*, kFunctions> levels{};
    for (int function = 0; function < kFunctions; ++function) levels[function] = tallies + origins_[function];
    for (Vertex vertex = first; vertex < end; ++vertex) {
      const auto rises = rises_of(vertex, keys);
      const auto own = distances_of(vertex);
      const Tally tally =
          static_cast<Tally>(graph_.weights[vertex]) << kLoadBits | static_cast<Tally>(graph_.loads[vertex]);
      for_each_function([&](int function, int plus, int minus) {
        levels[function][own[plus] - own[minus]][rises[function]] += tally;
      });
    }
  }

  /// The first `levels` entries hold the sums.
  [[nodiscard]] std::vector<LevelTally> tally_in_slices(Offset levels, int threads) const {
    const Offset useful = std::clamp<Offset>(graph_.size / (kVerticesPerTally * levels), 1, threads);
    const Slices slices(graph_.size, static_cast<int>(useful));
    std::vector<LevelTally> tallies(levels * slices.count());
    Buffer<Key> keys(graph_.size);
    slices.for_each([&](int /*slice*/, Vertex first, Vertex end) { fill_keys(first, end, keys.data()); });
    slices.for_each([&](int slice, Vertex first, Vertex end) {
      count_levels(first, end, keys.data(), &tallies[levels * slice]);
    });
    for (int slice = 1; slice < slices.count(); ++slice)
      add_tallies(&tallies[levels * slice], levels, tallies.data());
    return tallies;
  }

  CutGraph graph_;
  std::array<const Vertex*, kSources> distances_{};
  std::array<Vertex, kSources + 1> nearest_{};
  std::array<Vertex, kSources + 1> farthest_{};
  std::array<Offset, kFunctions> origins_{};  ///< Where level 0 of each function is tallied.
};

template <int kSources>
std::vector<LevelCut> sweep_up_to(const CutGraph& graph, const std::vector<Distances>& sources, int threads) {
  if constexpr (kSources > 1) {
    if (count_of(sources) < kSources) return sweep_up_to<kSources - 1>(graph, sources, threads);
  }
  return Sweep<kSources>(graph, sources).price(threads);
}

}  // namespace

Vertex farthest_from(const std::vector<Distances>& sources) {
  SpreadSources spread(count_of(sources.front()));
  for (const Distances& distances : sources) spread.add(distances);
  return spread.farthest();
}

void add_far_sources(const GraphView& graph, std::vector<Distances>& sources, int count) {
  if (count_of(sources) >= count) return;
  SpreadSources spread(graph.size);
  for (int added = 0; count_of(sources) < count;) {
    while (added < count_of(sources)) spread.add(sources[added++]);
    sources.push_back(distances_from(graph, spread.farthest()));
  }
}

std::vector<LevelCut> price_level_cuts(const CutGraph& graph, const std::vector<Distances>& sources,
                                       int threads) {
  std::vector<LevelCut> cuts = sweep_up_to<kMostSources>(graph, sources, threads);
  std::stable_sort(cuts.begin(), cuts.end(),
                   [](const auto& one, const auto& other) { return one.cost < other.cost; });
  while (!cuts.empty() && cuts.back().cost == kNoCut) cuts.pop_back();
  return cuts;
}

Bisection level_bisection(const CutGraph& graph, const std::vector<Distances>& sources, const LevelCut& cut) {
  const Vertex* plus = sources[cut.plus].data();
  const Vertex last = cut.level;
  const auto side_of = [last](Vertex value, Vertex first) {
    return static_cast<Side>((value >= first ? kSeparator : kBlack) - static_cast<int>(value > last));
  };
  if (cut.minus == LevelCut::kNoSource) {
    return Bisection::from_sides(graph, [=](Vertex vertex) { return side_of(plus[vertex], last); });
  }
  const Vertex* minus = sources[cut.minus].data();
  return Bisection::from_sides(
      graph, [=](Vertex vertex) { return side_of(plus[vertex] - minus[vertex], last - 1); });
}

}  // namespace terrace::detail
