// Let f be a function that changes by at most 2 along an edge. The cut at level l makes white all the
// vertices with f > l, and its trimmed separator is the other vertices that have a white neighbour. The rise
// of a vertex is how far its highest neighbour lies above it. So the separator at l is the vertices of level
// l that rise by 1 or 2, and those of level l - 1 that rise by 2. One tally by (level, rise) therefore gives
// the cost of every level.
//
//   path        a - b - c - d - e        f = d(u, a) - d(u, e)
//   f          -4  -2   0   2   4        at l = 0: white {d, e}, separator {c}, black {a, b}
//   rise        2   2   2   2   0        at l = 1: the same, with c counted from the level below
//
// The sources' distances need only change by at most 1 along an edge, so those of a larger piece serve too.
#include "levelnd/separator/sweep.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "base/portable/byte_vector.hpp"
#include "base/support/assertion.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// A half-level function changes by at most this along an edge.
constexpr int kLargestStep = 2;

/// Arcs are read in runs of this length, which covers most rows of a mesh in one or two.
constexpr int kStride = 8;
constexpr Vertex kBlockSize = 128;

/// A tally holds the weight in its upper half and the load in the lower, so that one addition counts both.
using Tally = LevelTable::Tally;
constexpr unsigned kLoadBits = 32;

/// A level has a tally for each height by which a vertex's highest neighbour can rise above it.
constexpr Offset kRises = kLargestStep + 1;

/// Each thread has tallies of its own, which pays only with this many vertices for each level.
constexpr Offset kVerticesPerLevel = 8;

std::int64_t load_of(Tally tally) {
  return static_cast<std::uint32_t>(tally);
}

void choose_level(const Tally* levels, Vertex lowest, Vertex highest, Tally total, LevelCut& best) {
  Tally up_to_level = 0;
  Tally from_below = 0;
  for (Vertex level = lowest; level < highest; ++level) {
    const Tally* own = levels + kRises * level;
    up_to_level += own[0] + own[1] + own[2];
    const Tally separator = own[1] + own[2] + std::exchange(from_below, own[2]);
    const CutSize size{static_cast<std::int64_t>(separator >> kLoadBits),
                       {load_of(up_to_level - separator), load_of(total - up_to_level)}};
    if (const double cost = size.cost(); cost < best.cost)
      best = {best.plus, best.minus, level, cost, size.separator};
  }
}

/// An extra source at distance 0 from everything makes level sets a case of half-level sets.
template <class Visit>
[[gnu::always_inline]] inline void for_each_function(int sources, const Visit& visit) {
  int function = 0;
#pragma GCC unroll 8
  for (int plus = 0; plus < sources; ++plus) {
#pragma GCC unroll 8
    for (int minus = plus + 1; minus <= sources; ++minus) visit(function++, plus, minus);
  }
}

constexpr int power_of_three(int exponent) {
  return exponent == 0 ? 1 : 3 * power_of_three(exponent - 1);
}

/// Tallies every function of kSources sources. The count is a constant so that the loops unroll.
template <int kSources>
class Sweep {
 public:
  Sweep(const CutGraph& graph, const std::vector<Distances>& sources, const LevelTable& table)
      : graph_(graph), table_(table), keys_(graph.size) {
    for (int source = 0; source < kSources; ++source) distances_[source] = sources[source].data();
  }

  /// The keys of a vertex and of all its neighbours must be filled before the vertex is counted.
  template <class VertexAt>
  void fill_keys(Vertex first, Vertex end, const VertexAt& vertex_at) {
    Key* keys = keys_.data();
    const auto distances = distances_;
    for (Vertex index = first; index < end; ++index) {
      unsigned key = 0;
      for (const Vertex* distance : distances) key = 3 * key + distance[vertex_at(index)];
      keys[vertex_at(index)] = static_cast<Key>(key);
    }
  }

  template <class VertexAt>
  // NOLINTNEXTLINE(readability-non-const-parameter): the tallies are written through `levels`
  void count_levels(Vertex first, Vertex end, const VertexAt& vertex_at, Tally* tallies) const {
    static const std::array<Rises, kDifferences> table = rises_by_difference();
    const Rises* steps = table.data();
    std::array<Tally*, kFunctions> levels{};
    for (int function = 0; function < kFunctions; ++function)
      levels[function] = tallies + table_.origin(function);
    // The rises of a block come first, so that no tally has to wait for them.
    std::array<Rises, kBlockSize> rises;
    for (Vertex count = 0; first < end; first += count) {
      count = std::min(kBlockSize, end - first);
      for (Vertex index = 0; index < count; ++index)
        rises[index] = rises_of(vertex_at(first + index), keys_.data(), steps);
      for (Vertex index = 0; index < count; ++index) {
        const Vertex vertex = vertex_at(first + index);
        const auto own = scaled_distances(distances_, vertex);
        const auto* rise = reinterpret_cast<const std::uint8_t*>(&rises[index]);
        const Tally tally = static_cast<Tally>(graph_.weights[vertex]) << kLoadBits |
                            static_cast<Tally>(graph_.loads[vertex]);
        for_each_function(kSources, [&](int function, int plus, int minus) {
          levels[function][own[plus] - own[minus] + rise[function]] += tally;
        });
      }
    }
  }

 private:
  static constexpr int kFunctions = kSources * (kSources + 1) / 2;
  static constexpr int kDifferences = power_of_three(kSources);
  static constexpr int kBlocks = (kFunctions + kVectorBytes - 1) / kVectorBytes;
  /// A vertex's distances, as the digits of a number in base 3. Along an edge each changes by -1, 0 or 1, so
  /// the difference of two neighbours' keys tells all these changes, even if the keys have wrapped around.
  using Key = std::uint16_t;
  using Rises = std::array<ByteVector, kBlocks>;  ///< By function.
  using Columns = std::array<const Vertex*, kSources>;

  static std::array<Offset, kSources + 1> scaled_distances(const Columns& distances, Vertex vertex) {
    std::array<Offset, kSources + 1> own{};
    for (int source = 0; source < kSources; ++source) own[source] = kRises * distances[source][vertex];
    return own;
  }

  /// How far each function rises along an edge, by the difference of the keys plus kDifferences / 2.
  static std::array<Rises, kDifferences> rises_by_difference() {
    std::array<Rises, kDifferences> table{};
    for (int difference = 0; difference < kDifferences; ++difference) {
      std::array<int, kSources + 1> changes{};
      for (int source = kSources - 1, rest = difference; source >= 0; --source, rest /= 3)
        changes[source] = rest % 3 - 1;
      auto* bytes = reinterpret_cast<std::uint8_t*>(&table[difference]);
      for_each_function(kSources, [&](int function, int plus, int minus) {
        bytes[function] = static_cast<std::uint8_t>(std::max(0, changes[plus] - changes[minus]));
      });
    }
    return table;
  }

  Rises rises_of(Vertex vertex, const Key* keys, const Rises* steps) const {
    const int base = keys[vertex] - kDifferences / 2;
    Rises highest{};
    // Reading the last neighbour again changes nothing, and saves most rows a mispredicted branch.
    const Offset last = graph_.offsets[vertex + 1] - 1;
    for (Offset arc = graph_.offsets[vertex]; arc <= last; arc += kStride) {
#pragma GCC unroll 8
      for (int ahead = 0; ahead < kStride; ++ahead) {
        const auto difference = static_cast<Key>(keys[graph_.targets[std::min(arc + ahead, last)]] - base);
        TERRACE_ASSERT(difference < kDifferences);
        for (int block = 0; block < kBlocks; ++block)
          highest[block] = larger(highest[block], steps[difference][block]);
      }
    }
    return highest;
  }

  CutGraph graph_;
  const LevelTable& table_;
  Columns distances_{};
  Buffer<Key> keys_;
};

/// Calls use(sweep) with the sweep for the table's number of sources.
template <int kSources = kMostSources, class Use>
void with_sweep(const CutGraph& graph, const std::vector<Distances>& sources, const LevelTable& table,
                const Use& use) {
  if constexpr (kSources > 1) {
    if (table.source_count() < kSources) return with_sweep<kSources - 1>(graph, sources, table, use);
  }
  Sweep<kSources> sweep(graph, sources, table);
  use(sweep);
}

}  // namespace

LevelTable::LevelTable(Span<const Extent> extents) : source_count_(count_of(extents)) {
  std::copy(extents.begin(), extents.end(), extents_.begin());
  for_each_function(source_count_, [&](int function, int plus, int minus) {
    origins_[function] = size_ - kRises * lowest(plus, minus);
    size_ += kRises * (Offset{highest(plus, minus)} - lowest(plus, minus) + 1);
  });
}

void LevelTable::add(const CutGraph& graph, const std::vector<Distances>& sources, VertexSpan counted,
                     VertexSpan seen, Tally* tallies) const {
  const PhaseTimer timer(Phase::Sweep);
  const auto among = [](VertexSpan list) { return [list](Vertex index) { return list[index]; }; };
  with_sweep(graph, sources, *this, [&](auto& sweep) {
    for (const VertexSpan list : {counted, seen}) sweep.fill_keys(0, count_of(list), among(list));
    sweep.count_levels(0, count_of(counted), among(counted), tallies);
  });
}

std::vector<LevelCut> LevelTable::cuts(const Tally* tallies) const {
  const Tally total =
      std::accumulate(tallies, tallies + kRises * (highest(0, 1) - Offset{lowest(0, 1)} + 1), Tally{0});
  std::vector<LevelCut> cuts;
  for_each_function(source_count_, [&](int function, int plus, int minus) {
    LevelCut cut{plus, minus == source_count_ ? LevelCut::kNoSource : minus};
    choose_level(tallies + origins_[function], lowest(plus, minus), highest(plus, minus), total, cut);
    if (cut.cost < kNoCut) cuts.push_back(cut);
  });
  std::stable_sort(cuts.begin(), cuts.end(),
                   [](const auto& one, const auto& other) { return one.cost < other.cost; });
  return cuts;
}

void add_far_sources(const GraphView& graph, std::vector<Distances>& sources, int count) {
  while (count_of(sources) < count) sources.push_back(distances_from(graph, farthest_from(sources)));
}

std::vector<LevelCut> evaluate_level_cuts(const CutGraph& graph, const std::vector<Distances>& sources) {
  const PhaseTimer timer(Phase::Sweep);
  std::array<Extent, kMostSources> extents;
  const int count = std::min(count_of(sources), kMostSources);
  std::transform(sources.begin(), sources.begin() + count, extents.begin(), extent_of);
  const LevelTable table({extents.data(), extents.data() + count});
  const Offset useful =
      std::clamp<Offset>(kRises * graph.size / (kVerticesPerLevel * table.size()), 1, useful_threads());
  const Slices slices(graph.size, static_cast<int>(useful));
  List<Tally> tallies(table.size() * slices.count());
  const auto itself = [](Vertex vertex) { return vertex; };
  with_sweep(graph, sources, table, [&](auto& sweep) {
    slices.for_each([&](int /*slice*/, Vertex first, Vertex end) { sweep.fill_keys(first, end, itself); });
    slices.for_each([&](int slice, Vertex first, Vertex end) {
      sweep.count_levels(first, end, itself, &tallies[table.size() * slice]);
    });
  });
  Slices(static_cast<Vertex>(table.size()), slices.count())
      .for_each([&](int /*slice*/, Vertex first, Vertex end) {
        for (auto other = tallies.begin() + table.size(); other != tallies.end(); other += table.size())
          std::transform(other + first, other + end, tallies.begin() + first, tallies.begin() + first,
                         std::plus<>());
      });
  return table.cuts(tallies.data());
}

std::vector<LevelCut> promising_cuts(const std::vector<LevelCut>& evaluated, int count, bool half_levels) {
  std::vector<LevelCut> chosen;
  for (const LevelCut& cut : evaluated) {
    if (!half_levels && cut.minus != LevelCut::kNoSource) continue;
    if (!chosen.empty() && cut.cost == chosen.back().cost) continue;
    if (count_of(chosen) == count) break;
    chosen.push_back(cut);
  }
  return chosen;
}

Bisection level_bisection(const CutGraph& graph, const std::vector<Distances>& sources, const LevelCut& cut) {
  const PhaseTimer timer(Phase::Sweep);
  const Vertex* plus = sources[cut.plus].data();
  if (cut.minus == LevelCut::kNoSource)
    return Bisection::from_sides(graph, [=](Vertex vertex) { return cut.side_at(plus[vertex]); });
  const Vertex* minus = sources[cut.minus].data();
  return Bisection::from_sides(graph,
                               [=](Vertex vertex) { return cut.side_at(plus[vertex] - minus[vertex]); });
}

}  // namespace terrace::detail
