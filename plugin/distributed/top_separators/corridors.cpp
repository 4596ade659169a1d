#include "distributed/top_separators/corridors.hpp"

#include <cmath>

#include "base/support/profile.hpp"
#include "distributed/graph/gather_scatter.hpp"
#include "distributed/top_separators/tiles.hpp"
#include "levelnd/separator/bisector.hpp"
#include "levelnd/separator/corridor.hpp"
#include "levelnd/separator/vertex_moves.hpp"

namespace terrace::detail {
namespace {

/// The weight of a fixed vertex, which is too heavy to enter any separator.
constexpr Weight kFixedWeight = 1 << 30;

enum CorridorField { kSideField, kLoadField };

/// The weights and loads of a piece, by side and by distance from the separator. The last level holds all
/// vertices beyond the distance `deepest`.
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

  /// Returns how many levels of a side the corridor takes, and adds their weight to `corridor_weight`. After
  /// the first, a level is taken if at least half of it fits both `weight_left` and the side's
  /// most_corridor_load.
  Vertex depth_within(Side side, double weight_left, double& corridor_weight) const {
    std::int64_t load_left = most_corridor_load(cut_size(), side);
    Vertex level = 1;
    for (; level <= deepest_; ++level) {
      const auto added = static_cast<double>(weight(side, level));
      if (level > 1 && (added > 2 * weight_left || load(side, level) > 2 * load_left)) break;
      weight_left -= added;
      corridor_weight += added;
      load_left -= load(side, level);
    }
    return level - 1;
  }

 private:
  std::int64_t* sums_;
  Vertex deepest_;
};

/// Gives a tile a fixed vertex for each side that reaches beyond it, and refines the cut within the tile.
/// Returns the change in the size of the cut.
///
/// The load of each side is scaled by the tile's share of the separator. A move then changes the cost of the
/// tile's cut as it changes that of the whole cut, and all tiles together cannot overshoot the balance.
CutSize refine_tile(GatheredGroup& tile, const CutSize& whole, const CutEffort& effort) {
  Buffer<Vertex>& sides = tile.fields[kSideField];
  Buffer<Weight>& loads = tile.fields[kLoadField];
  std::array<std::int64_t, 3> beyond{};
  std::int64_t separator = 0;
  for (Vertex member = 0; member < tile.inner_count; ++member) {
    beyond[sides[member]] -= loads[member];
    if (sides[member] == kSeparator) separator += tile.graph.weights[member];
  }
  if (separator == 0) return {};
  for (const Side side : {kBlack, kWhite}) beyond[side] += whole.load[side] * separator / whole.separator;
  for (const Vertex side : tile.outer_labels) {
    tile.graph.weights[sides.size()] = kFixedWeight;
    sides.push_back(side);
    loads.push_back(
        static_cast<Weight>(std::clamp<std::int64_t>(beyond[side], 1, std::numeric_limits<Weight>::max())));
  }
  const CutGraph graph{tile.graph.view(), loads.data(), tile.inner_count};
  Bisection cut =
      Bisection::from_sides(graph, [&](Vertex vertex) { return static_cast<Side>(sides[vertex]); });
  const CutSize before = cut.size;
  trim(graph, cut, kBlack);
  MoveRefiner().refine(graph, cut, effort.patience, effort.passes);
  polish(graph, cut, effort);
  if (!std::equal(sides.begin() + tile.inner_count, sides.end(), cut.side.begin() + tile.inner_count))
    return {};
  std::copy(cut.side.begin(), cut.side.end(), sides.begin());
  return {cut.size.separator - before.separator,
          {cut.size.load[kBlack] - before.load[kBlack], cut.size.load[kWhite] - before.load[kWhite]}};
}

Distances distances_from_separators(const CorridorRefiner& refiner, const std::vector<OpenPiece*>& pieces,
                                    const Buffer<Side>& sides, Vertex deepest) {
  VertexList seeds;
  for (const OpenPiece* piece : pieces) {
    std::copy_if(piece->own.begin(), piece->own.end(), std::back_inserter(seeds),
                 [&](Vertex vertex) { return sides[vertex] == kSeparator; });
  }
  Distances distances(refiner.graph.own_count(), kUnreached);
  refiner.search.run(seeds, deepest, distances);
  return distances;
}

/// The corridor of each piece.
struct Corridors {
  VertexSets members;         ///< The own vertices of each corridor.
  std::vector<double> sizes;  ///< The estimated number of vertices on all ranks.
};

/// Adds the own vertices of a piece to its profile, and those that the search has reached as one set to
/// `near`.
void add_to_profile(const CorridorRefiner& refiner, const OpenPiece& piece, const Buffer<Side>& sides,
                    const Distances& distances, const LevelProfile& profile, VertexSets& near) {
  const Weight* weights = refiner.graph.view().weights;
  std::array<std::int64_t, 3> far{};  // The black and the white load, and the weight.
  for (const Vertex vertex : piece.own) {
    const std::int64_t load = refiner.loads[vertex];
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

/// Chooses the corridor of each piece, and sets the separator weight and the side loads in its `cut`.
Corridors choose_corridors(const CorridorRefiner& refiner, const std::vector<OpenPiece*>& pieces,
                           const Buffer<Side>& sides) {
  Vertex deepest = 1;
  for (const OpenPiece* piece : pieces) {
    const Extent& extent = piece->extents.back();
    deepest = std::max(deepest, corridor_levels(piece->effort, extent.farthest - extent.nearest));
  }
  const Distances distances = distances_from_separators(refiner, pieces, sides, deepest);
  Counts sums(LevelProfile::size(deepest) * pieces.size());
  const auto profile_of = [&](int index) {
    return LevelProfile(&sums[LevelProfile::size(deepest) * index], deepest);
  };
  VertexSets near;
  for (int index = 0; index < count_of(pieces); ++index)
    add_to_profile(refiner, *pieces[index], sides, distances, profile_of(index), near);
  refiner.graph.ranks().sum(sums);
  Corridors chosen;
  for (int index = 0; index < count_of(pieces); ++index) {
    OpenPiece& piece = *pieces[index];
    const LevelProfile profile = profile_of(index);
    const double mean_weight = profile.total_weight() / piece.size;
    const double reach = std::min(piece.effort.corridor_width * static_cast<double>(piece.cut.separator),
                                  mean_weight * refiner.size_limits.largest_corridor / 2);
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

/// The tiles of one set of cuts.
struct Tiling {
  std::vector<OpenPiece*> pieces;  ///< By tile.
  std::vector<CutSize> changes;
  Buffer<Vertex> sides;  ///< By own vertex.
};

/// Divides the corridors of `set` into tiles, and returns a transfer whose roots the caller must still
/// choose. Appends each tile's size to `costs`. Only the pieces with several tiles stay in `set`.
GatherScatter lay_tiles(const CorridorRefiner& refiner, CutSet& set, int turn, Tiling& tiling,
                        std::vector<double>& costs) {
  Corridors chosen = choose_corridors(refiner, set.pieces, *set.sides);
  std::vector<CorridorShape> shapes;
  for (OpenPiece* piece : std::exchange(set.pieces, {})) {
    const double size = chosen.sizes[shapes.size()];
    const int tiles = tile_count(size, piece->effort.corridor_width, refiner.size_limits);
    shapes.push_back({tiles, count_of(piece->sources)});
    if (tiles > 1) {
      trace_plan(0, turn == 0 ? "corridor in tiles" : "seams in tiles", static_cast<Vertex>(size));
      set.pieces.push_back(piece);
    }
    tiling.pieces.insert(tiling.pieces.end(), tiles, piece);
    costs.insert(costs.end(), tiles, size / tiles);
  }
  tiling.changes.resize(tiling.pieces.size());
  tiling.sides.assign(set.sides->begin(), set.sides->begin() + refiner.graph.own_count());
  Buffer<Vertex> labels = tiling.sides;
  std::replace(labels.begin(), labels.end(), Vertex{kSeparator}, GatherScatter::kAbsent);
  return {divide_into_tiles(refiner.graph, std::move(chosen.members), shapes, refiner.distances,
                            refiner.random.branch(turn).next()),
          {},
          std::move(labels),
          {tiling.sides.data(), refiner.loads.data()},
          refiner.threads};
}

/// Refines all cuts once, and returns those whose corridors had several tiles.
std::vector<CutSet> refine_once(const CorridorRefiner& refiner, std::vector<CutSet> sets, int turn) {
  const auto is_empty = [](const CutSet& set) { return set.pieces.empty(); };
  sets.erase(std::remove_if(sets.begin(), sets.end(), is_empty), sets.end());
  Ranks& ranks = refiner.graph.ranks();
  std::vector<Tiling> tilings(sets.size());
  std::vector<GatherScatter> transfers;
  transfers.reserve(sets.size());
  std::vector<double> costs;
  for (int set = 0; set < count_of(sets); ++set)
    transfers.push_back(lay_tiles(refiner, sets[set], turn, tilings[set], costs));
  const std::vector<int> roots = assign_to_ranks(costs, ranks.count());
  auto root = roots.begin();
  for (GatherScatter& transfer : transfers) {
    transfer.roots.assign(root, root + transfer.groups.count());
    root += transfer.groups.count();
  }
  run_together(refiner.graph, transfers, [&](int set, GatheredGroup& tile) {
    const OpenPiece& piece = *tilings[set].pieces[tile.group];
    tilings[set].changes[tile.group] = refine_tile(tile, piece.cut, piece.effort);
  });
  for (int set = 0; set < count_of(sets); ++set) {
    Tiling& tiling = tilings[set];
    for (const Vertex member : transfers[set].groups.members())
      (*sets[set].sides)[member] = static_cast<Side>(tiling.sides[member]);
    ranks.all_gather(tiling.changes);
    for (int tile = 0; tile < count_of(tiling.changes); ++tile) {
      CutSize& cut = tiling.pieces[tile]->cut;
      cut.separator += tiling.changes[tile].separator;
      for (const Side side : {kBlack, kWhite}) cut.load[side] += tiling.changes[tile].load[side];
    }
  }
  return sets;
}

}  // namespace

void CorridorRefiner::refine(std::vector<CutSet> sets) const {
  sets = refine_once(*this, std::move(sets), 0);
  for (const CutSet& set : sets) {
    for (OpenPiece* piece : set.pieces) piece->effort = across_seams(piece->effort);
  }
  refine_once(*this, std::move(sets), 1);
}

}  // namespace terrace::detail
