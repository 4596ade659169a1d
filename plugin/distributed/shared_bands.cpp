#include "distributed/shared_bands.hpp"

#include <cmath>

#include "distributed/gather_scatter.hpp"
#include "distributed/shared_tiles.hpp"
#include "policy/thresholds.hpp"
#include "separator/bisector.hpp"
#include "separator/vertex_moves.hpp"
#include "separator/wide_separator.hpp"

namespace terrace::detail {
namespace {

/// No separator would take a vertex this heavy.
constexpr Weight kFixedWeight = 1 << 30;

enum BandField { kSideField, kLoadField };

/// The weights and loads of a piece, by side and by distance from the separator. The last level holds all
/// that is further.
class LevelProfile {
 public:
  LevelProfile(std::int64_t* sums, Vertex deepest) : sums_(sums), deepest_(deepest) {}
  static Offset size(Vertex deepest) { return Offset{6} * (deepest + 2); }

  std::int64_t& weight(Side side, Vertex level) const {
    return sums_[6 * std::min(level, deepest_ + 1) + 2 * side];
  }
  std::int64_t& load(Side side, Vertex level) const { return (&weight(side, level))[1]; }

  [[nodiscard]] CutSize cut_size() const {
    CutSize size{weight(kSeparator, 0)};
    for (Vertex level = 1; level <= deepest_ + 1; ++level) {
      for (const Side side : {kBlack, kWhite}) size.load[side] += load(side, level);
    }
    return size;
  }

  [[nodiscard]] double total_weight() const {
    std::int64_t total = 0;
    for (Offset place = 0; place < size(deepest_); place += 2) total += sums_[place];
    return static_cast<double>(total);
  }

  /// How many levels of a side the band takes: those that lie mostly within both limits.
  Vertex depth_within(Side side, double weight_left, double& band_weight) const {
    std::int64_t load_left = open_load(cut_size(), side);
    Vertex level = 1;
    for (; level <= deepest_; ++level) {
      const auto added = static_cast<double>(weight(side, level));
      if (level > 1 && (added > 2 * weight_left || load(side, level) > 2 * load_left)) break;
      weight_left -= added;
      band_weight += added;
      load_left -= load(side, level);
    }
    return level - 1;
  }

 private:
  std::int64_t* sums_;
  Vertex deepest_;
};

/// Gives a tile a fixed vertex for each side that reaches beyond it, and refines the cut there. Returns what
/// that adds to its size.
///
/// A tile sees the share of each side that it has of the separator. A move then changes its cost as it does
/// the whole's, and all tiles together cannot overshoot the balance.
CutSize refine_tile(GatheredGroup& band, const CutSize& whole, const CutEffort& effort) {
  Buffer<Vertex>& sides = band.fields[kSideField];
  Buffer<Weight>& loads = band.fields[kLoadField];
  std::array<std::int64_t, 3> beyond{};
  std::int64_t separator = 0;
  for (Vertex member = 0; member < band.inner_count; ++member) {
    beyond[sides[member]] -= loads[member];
    if (sides[member] == kSeparator) separator += band.graph.weights[member];
  }
  if (separator == 0) return {};
  for (const Side side : {kBlack, kWhite}) beyond[side] += whole.load[side] * separator / whole.separator;
  for (const Vertex side : band.outer_labels) {
    band.graph.weights[sides.size()] = kFixedWeight;
    sides.push_back(side);
    loads.push_back(
        static_cast<Weight>(std::clamp<std::int64_t>(beyond[side], 1, std::numeric_limits<Weight>::max())));
  }
  const CutGraph graph{band.graph.view(), loads.data(), band.inner_count};
  Bisection cut =
      Bisection::from_sides(graph, [&](Vertex vertex) { return static_cast<Side>(sides[vertex]); });
  const CutSize before = cut.size;
  trim(graph, cut, kBlack);
  MoveRefiner().refine(graph, cut, effort.patience, effort.passes);
  polish(graph, cut, effort);
  if (!std::equal(sides.begin() + band.inner_count, sides.end(), cut.side.begin() + band.inner_count))
    return {};
  std::copy(cut.side.begin(), cut.side.end(), sides.begin());
  return {cut.size.separator - before.separator,
          {cut.size.load[kBlack] - before.load[kBlack], cut.size.load[kWhite] - before.load[kWhite]}};
}

/// A level beside a separator weighs as much as it or more, and a band takes only a part of a piece's depth.
Vertex levels_within_reach(const OpenPiece& piece) {
  const Extent& extent = piece.extents.back();
  return static_cast<Vertex>(
      std::ceil(std::min(piece.effort.band_width, kMostBandDepth * (extent.farthest - extent.nearest))));
}

Distances distances_from_separators(const SharedBands& bands, const OpenPieces& pieces,
                                    const Buffer<Side>& sides, Vertex deepest) {
  VertexList seeds;
  for (const OpenPiece& piece : pieces) {
    std::copy_if(piece.own.begin(), piece.own.end(), std::back_inserter(seeds),
                 [&](Vertex vertex) { return sides[vertex] == kSeparator; });
  }
  Distances distances(bands.graph.own_count(), kUnreached);
  bands.search.run(seeds, deepest, distances);
  return distances;
}

/// By piece.
struct Bands {
  VertexSets members;         ///< The own ones.
  std::vector<double> sizes;  ///< In vertices, about.
};

/// Also completes the size of each cut.
Bands choose_bands(const SharedBands& bands, OpenPieces& pieces, const Buffer<Side>& sides) {
  Vertex deepest = 1;
  for (const OpenPiece& piece : pieces) deepest = std::max(deepest, levels_within_reach(piece));
  const Distances distances = distances_from_separators(bands, pieces, sides, deepest);
  Counts sums(LevelProfile::size(deepest) * pieces.size());
  const auto profile_of = [&](int index) {
    return LevelProfile(&sums[LevelProfile::size(deepest) * index], deepest);
  };
  const Weight* weights = bands.graph.view().weights;
  VertexSets near;
  for (int index = 0; index < count_of(pieces); ++index) {
    const LevelProfile profile = profile_of(index);
    std::array<std::int64_t, 3> far{};  // The black and the white load, and the weight.
    for (const Vertex vertex : pieces[index].own) {
      const std::int64_t load = bands.loads[vertex];
      if (distances[vertex] == kUnreached) {
        const std::int64_t white = load * sides[vertex];
        far = {far[kBlack] + load - white, far[kWhite] + white, far.back() + weights[vertex]};
        continue;
      }
      near.add(vertex);
      profile.weight(sides[vertex], distances[vertex]) += weights[vertex];
      profile.load(sides[vertex], distances[vertex]) += load;
    }
    near.close();
    for (const Side side : {kBlack, kWhite}) profile.load(side, kUnreached) = far[side];
    profile.weight(kBlack, kUnreached) = far.back();
  }
  bands.graph.ranks().sum(sums);

  Bands chosen;
  for (int index = 0; index < count_of(pieces); ++index) {
    OpenPiece& piece = pieces[index];
    const LevelProfile profile = profile_of(index);
    const double mean_weight = profile.total_weight() / piece.size;
    const double reach = std::min(piece.effort.band_width * static_cast<double>(piece.cut.separator),
                                  mean_weight * bands.portions.largest_band / 2);
    auto weight = static_cast<double>(profile.weight(kSeparator, 0));
    const std::array<Vertex, 3> depths{profile.depth_within(kBlack, reach, weight),
                                       profile.depth_within(kWhite, reach, weight), 0};
    for (const Vertex vertex : near[index]) {
      if (distances[vertex] <= depths[sides[vertex]]) chosen.members.add(vertex);
    }
    chosen.members.close();
    chosen.sizes.push_back(weight / mean_weight);
    piece.cut = profile.cut_size();
  }
  return chosen;
}

/// Returns the indices of the pieces whose bands were tiled.
std::vector<int> refine_once(const SharedBands& bands, OpenPieces& pieces, Buffer<Side>& sides, int turn) {
  const GraphShare& graph = bands.graph;
  Bands chosen = choose_bands(bands, pieces, sides);
  std::vector<int> counts;
  std::vector<int> tiled;
  std::vector<int> piece_of_tile;
  std::vector<double> costs;
  for (int index = 0; index < count_of(pieces); ++index) {
    const bool is_tiled = chosen.sizes[index] > 2.0 * bands.portions.tile;
    counts.push_back(is_tiled ? static_cast<int>(chosen.sizes[index] / bands.portions.tile) : 1);
    if (is_tiled) tiled.push_back(index);
    piece_of_tile.insert(piece_of_tile.end(), counts.back(), index);
    costs.insert(costs.end(), counts.back(), chosen.sizes[index] / counts.back());
  }
  Buffer<Vertex> side_field(sides.begin(), sides.begin() + graph.own_count());
  GatherScatter transfer{
      divide_into_tiles(graph, std::move(chosen.members), counts, sides, bands.random.branch(turn).next()),
      share_out(costs, graph.ranks().count()),
      Buffer<Vertex>(sides.size()),
      {side_field.data(), bands.loads.data()},
      bands.threads};
  std::transform(sides.begin(), sides.end(), transfer.labels.begin(),
                 [](Side side) { return side == kSeparator ? GatherScatter::kAbsent : side; });
  std::vector<CutSize> changes(costs.size());
  transfer.run(graph, [&](GatheredGroup& tile) {
    const OpenPiece& piece = pieces[piece_of_tile[tile.group]];
    changes[tile.group] = refine_tile(tile, piece.cut, piece.effort);
  });
  for (const Vertex member : transfer.groups.members()) sides[member] = static_cast<Side>(side_field[member]);
  graph.ranks().share(changes);
  for (int tile = 0; tile < count_of(changes); ++tile) {
    CutSize& cut = pieces[piece_of_tile[tile]].cut;
    cut.separator += changes[tile].separator;
    for (const Side side : {kBlack, kWhite}) cut.load[side] += changes[tile].load[side];
  }
  return tiled;
}

}  // namespace

void SharedBands::refine(OpenPieces& pieces, Buffer<Side>& sides) const {
  if (pieces.empty()) return;
  const std::vector<int> tiled = refine_once(*this, pieces, sides, 0);
  if (tiled.empty()) return;
  OpenPieces again;
  for (const int index : tiled) again.push_back(pieces[index]);
  for (OpenPiece& piece : again) piece.effort.band_width = std::min(piece.effort.band_width, kNarrowBand);
  refine_once(*this, again, sides, 1);
  for (int index = 0; index < count_of(tiled); ++index) pieces[tiled[index]].cut = again[index].cut;
}

}  // namespace terrace::detail
