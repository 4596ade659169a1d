#include "distributed/shared_bands.hpp"

#include <cmath>

#include "distributed/gather_scatter.hpp"
#include "separator/vertex_moves.hpp"
#include "separator/wide_separator.hpp"

namespace terrace::detail {
namespace {

/// No separator would take a vertex this heavy.
constexpr Weight kFixedWeight = 1 << 30;

enum Field { kSideField, kLoadField };

/// The weights and loads of a piece, by side and by distance from the separator. The last level holds all
/// that is further.
class Profile {
 public:
  Profile(std::int64_t* sums, Vertex deepest) : sums_(sums), deepest_(deepest) {}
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

/// Gives the band's graph a fixed vertex for each side that reaches beyond it, and refines the cut there.
CutSize refine_band(GatheredGroup& band, const CutSize& whole, const CutEffort& effort) {
  Buffer<Vertex>& sides = band.fields[kSideField];
  Buffer<Weight>& loads = band.fields[kLoadField];
  std::array<std::int64_t, 3> beyond{whole.load[kBlack], whole.load[kWhite], 0};
  for (Vertex member = 0; member < band.inner_count; ++member) beyond[sides[member]] -= loads[member];
  for (const Vertex side : band.outer_labels) {
    band.graph.weights[sides.size()] = kFixedWeight;
    sides.push_back(side);
    loads.push_back(
        static_cast<Weight>(std::min<std::int64_t>(beyond[side], std::numeric_limits<Weight>::max())));
  }
  const CutGraph graph{band.graph.view(), loads.data(), band.inner_count};
  Bisection cut =
      Bisection::from_sides(graph, [&](Vertex vertex) { return static_cast<Side>(sides[vertex]); });
  trim(graph, cut, kBlack);
  MoveRefiner().refine(graph, cut, effort.patience, effort.passes);
  polish(graph, cut, effort);
  if (!std::equal(sides.begin() + band.inner_count, sides.end(), cut.side.begin() + band.inner_count))
    return whole;
  std::copy(cut.side.begin(), cut.side.end(), sides.begin());
  return cut.size;
}

/// A level beside a separator weighs as much as it or more, and a band takes only a part of a piece's depth.
Vertex levels_within_reach(const OpenPiece& piece) {
  constexpr double kMostDepthShare = 0.1;
  const Extent& extent = piece.extents.back();
  return static_cast<Vertex>(
      std::ceil(std::min(piece.effort.band_width, kMostDepthShare * (extent.farthest - extent.nearest))));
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

/// Chooses the members of the bands and their roots, and completes the size of each cut.
GatherScatter plan_bands(const SharedBands& bands, OpenPieces& pieces, const Buffer<Side>& sides) {
  Vertex deepest = 1;
  for (const OpenPiece& piece : pieces) deepest = std::max(deepest, levels_within_reach(piece));
  const Distances distances = distances_from_separators(bands, pieces, sides, deepest);
  Counts sums(Profile::size(deepest) * pieces.size());
  const auto profile_of = [&](int index) { return Profile(&sums[Profile::size(deepest) * index], deepest); };
  const Weight* weights = bands.graph.view().weights;
  for (int index = 0; index < count_of(pieces); ++index) {
    const Profile profile = profile_of(index);
    for (const Vertex vertex : pieces[index].own) {
      profile.weight(sides[vertex], distances[vertex]) += weights[vertex];
      profile.load(sides[vertex], distances[vertex]) += bands.loads[vertex];
    }
  }
  bands.graph.ranks().sum(sums);

  GatherScatter transfer;
  std::vector<double> costs(pieces.size());
  for (int index = 0; index < count_of(pieces); ++index) {
    OpenPiece& piece = pieces[index];
    const Profile profile = profile_of(index);
    const double reach =
        std::min(piece.effort.band_width * static_cast<double>(piece.cut.separator), bands.most_weight / 2);
    const std::array<Vertex, 3> depths{profile.depth_within(kBlack, reach, costs[index]),
                                       profile.depth_within(kWhite, reach, costs[index]), 0};
    for (const Vertex vertex : piece.own) {
      if (distances[vertex] <= depths[sides[vertex]]) transfer.groups.add(vertex);
    }
    transfer.groups.close();
    piece.cut = profile.cut_size();
  }
  transfer.roots = share_out(costs, bands.graph.ranks().count());
  return transfer;
}

}  // namespace

void SharedBands::refine(OpenPieces& pieces, Buffer<Side>& sides) const {
  if (pieces.empty()) return;
  GatherScatter transfer = plan_bands(*this, pieces, sides);
  Buffer<Vertex> side_field(sides.begin(), sides.begin() + graph.own_count());
  transfer.labels.assign(sides.begin(), sides.end());
  transfer.fields = {side_field.data(), loads.data()};
  transfer.threads = threads;
  std::vector<CutSize> sizes(pieces.size());
  transfer.run(graph, [&](GatheredGroup& band) {
    sizes[band.group] = refine_band(band, pieces[band.group].cut, pieces[band.group].effort);
  });
  for (const Vertex member : transfer.groups.members()) sides[member] = static_cast<Side>(side_field[member]);
  graph.ranks().share(sizes);
  for (int index = 0; index < count_of(pieces); ++index) pieces[index].cut = sizes[index];
}

}  // namespace terrace::detail
