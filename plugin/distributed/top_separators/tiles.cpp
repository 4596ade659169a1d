#include "distributed/top_separators/tiles.hpp"

#include "base/support/random.hpp"
#include "levelnd/separator/sweep.hpp"

namespace terrace::detail {
namespace {

/// Steps of Lloyd's method. They make the tiles rounder and more alike in size, and each costs a global sum.
constexpr int kRecenterings = 1;

/// The coordinates of the tiles' centres, by axis and then by tile. Each search gives one axis.
using Centers = std::array<std::vector<float>, kMostSources>;

class TileCenters {
 public:
  TileCenters(const DistributedGraph& graph, const VertexSets& corridors,
              const std::vector<CorridorShape>& shapes, const std::vector<Distances>& searches)
      : graph_(graph), corridors_(corridors), shapes_(shapes), searches_(searches) {
    for (const CorridorShape& shape : shapes) firsts_.push_back(firsts_.back() + shape.tiles);
  }

  [[nodiscard]] int count() const { return firsts_.back(); }

  /// Hashes each vertex to a tile of its corridor, and seeds each tile with a random one of its vertices.
  void seed(std::uint64_t salt, Buffer<Vertex>& tile_of) const {
    Counts best_vertices(count());
    for_each_member([&](int corridor, Vertex vertex) {
      const Vertex number = graph_.global_number(vertex);
      const std::uint64_t hash = scramble(salt + number);
      std::int64_t& best = best_vertices[firsts_[corridor] + hash % shapes_[corridor].tiles];
      best = std::max(best, scored_vertex(random_score(hash), number));
    });
    graph_.ranks().take_largest(best_vertices);
    for (int tile = 0; tile < count(); ++tile) {
      if (const Vertex own = graph_.own_vertex(vertex_of(best_vertices[tile])); own != kNoVertex)
        tile_of[own] = tile;
    }
  }

  /// Gives each vertex of a corridor the tile whose mean is nearest.
  void assign(Buffer<Vertex>& tile_of) const {
    const Centers centers = means(tile_of);
    std::vector<float> squares;
    for_each_member([&](int corridor, Vertex vertex) {
      squares.assign(shapes_[corridor].tiles, 0);
      for (int axis = 0; axis < shapes_[corridor].sources; ++axis) {
        const auto own = static_cast<float>(searches_[axis][vertex]);
        const float* center = &centers[axis][firsts_[corridor]];
        for (std::size_t tile = 0; tile < squares.size(); ++tile)
          squares[tile] += (own - center[tile]) * (own - center[tile]);
      }
      tile_of[vertex] =
          firsts_[corridor] +
          static_cast<Vertex>(std::min_element(squares.begin(), squares.end()) - squares.begin());
    });
  }

 private:
  template <class Visit>
  void for_each_member(const Visit& visit) const {
    for (int corridor = 0; corridor < corridors_.count(); ++corridor) {
      for (const Vertex vertex : corridors_[corridor]) visit(corridor, vertex);
    }
  }

  [[nodiscard]] Centers means(const Buffer<Vertex>& tile_of) const {
    constexpr Offset kFields = kMostSources + 1;  // The last is the count.
    Counts sums(kFields * count());
    for_each_member([&](int corridor, Vertex vertex) {
      if (tile_of[vertex] == kNoVertex) return;
      std::int64_t* sum = &sums[kFields * tile_of[vertex]];
      for (int axis = 0; axis < shapes_[corridor].sources; ++axis) sum[axis] += searches_[axis][vertex];
      ++sum[kMostSources];
    });
    graph_.ranks().sum(sums);
    Centers centers;
    for (int tile = 0; tile < count(); ++tile) {
      const std::int64_t* sum = &sums[kFields * tile];
      const auto members = static_cast<float>(std::max<std::int64_t>(1, sum[kMostSources]));
      for (std::vector<float>& axis : centers) axis.push_back(static_cast<float>(*sum++) / members);
    }
    return centers;
  }

  const DistributedGraph& graph_;
  const VertexSets& corridors_;
  const std::vector<CorridorShape>& shapes_;
  const std::vector<Distances>& searches_;
  std::vector<int> firsts_{0};  ///< By corridor: its first tile.
};

}  // namespace

VertexSets divide_into_tiles(const DistributedGraph& graph, VertexSets corridors,
                             const std::vector<CorridorShape>& shapes, const std::vector<Distances>& searches,
                             std::uint64_t salt) {
  const TileCenters centers(graph, corridors, shapes, searches);
  if (centers.count() == corridors.count()) return corridors;
  Buffer<Vertex> tile_of(graph.local_count(), kNoVertex);
  centers.seed(salt, tile_of);
  for (int step = 0; step <= kRecenterings; ++step) centers.assign(tile_of);
  graph.update_ghosts(tile_of);

  VertexList members;
  VertexList tiles;
  for (const Vertex vertex : corridors.members()) {
    const VertexSpan around = graph.view().neighbors(vertex);
    const auto is_in_lower_tile = [&](Vertex other) {
      return tile_of[other] != kNoVertex && tile_of[other] < tile_of[vertex];
    };
    if (std::any_of(around.begin(), around.end(), is_in_lower_tile)) continue;
    members.push_back(vertex);
    tiles.push_back(tile_of[vertex]);
  }
  VertexSets divided = VertexSets::from_labels(tiles, centers.count());
  for (Vertex& member : divided.members()) member = members[member];
  return divided;
}

}  // namespace terrace::detail
