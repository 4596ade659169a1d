#include "distributed/shared_tiles.hpp"

#include "support/random.hpp"

namespace terrace::detail {
namespace {

constexpr Vertex kUnclaimed = std::numeric_limits<Vertex>::max();

/// By tile, as global numbers: the luckiest of the separator vertices that a hash gives to it.
Counts choose_seeds(const GraphShare& graph, const VertexSets& bands, const std::vector<int>& firsts,
                    const Buffer<Side>& sides, std::uint64_t salt) {
  Counts bids(firsts.back());
  for (int band = 0; band < bands.count(); ++band) {
    for (const Vertex vertex : bands[band]) {
      if (sides[vertex] != kSeparator) continue;
      const Vertex number = graph.global_number(vertex);
      const std::uint64_t hash = scramble(salt + number);
      std::int64_t& best = bids[firsts[band] + hash % (firsts[band + 1] - firsts[band])];
      best = std::max(best, bid(luck_of(hash), number));
    }
  }
  graph.ranks().take_largest(bids);
  std::transform(bids.begin(), bids.end(), bids.begin(), bidder);
  return bids;
}

/// Gives each unclaimed vertex the tile of the nearest vertex of the `front`, and of equally near ones the
/// lowest.
void grow(const GraphShare& graph, VertexList front, Buffer<Vertex>& tile_of) {
  using Claim = std::array<Vertex, 2>;
  Ranks& ranks = graph.ranks();
  VertexFlags is_fresh(tile_of.size());
  VertexList next;
  const auto claim = [&](Vertex vertex, Vertex tile) {
    if (tile_of[vertex] == kUnclaimed) is_fresh[next.emplace_back(vertex)] = 1;
    if (is_fresh[vertex] != 0) tile_of[vertex] = std::min(tile_of[vertex], tile);
  };
  const auto is_ghost = [&](Vertex vertex) { return vertex >= graph.own_count(); };
  while (ranks.sum_of(count_of(front)) > 0) {
    for (const Vertex vertex : front) {
      for (const Vertex neighbor : graph.view().neighbors(vertex)) claim(neighbor, tile_of[vertex]);
    }
    const Parcels<Claim> claims = ranks.exchange(Parcels<Claim>::of(ranks.count(), [&](const auto& post) {
      for (const Vertex vertex : next) {
        const Vertex number = graph.global_number(vertex);
        if (is_ghost(vertex)) post(graph.layout().owner_of(number), {number, tile_of[vertex]});
      }
    }));
    for (const auto& [number, tile] : claims.items) claim(graph.own_vertex(number), tile);
    for (const Vertex vertex : next) is_fresh[vertex] = 0;
    front = std::exchange(next, {});
    front.erase(std::remove_if(front.begin(), front.end(), is_ghost), front.end());
  }
}

}  // namespace

VertexSets divide_into_tiles(const GraphShare& graph, VertexSets bands, const std::vector<int>& counts,
                             const Buffer<Side>& sides, std::uint64_t salt) {
  std::vector<int> firsts{0};
  std::partial_sum(counts.begin(), counts.end(), std::back_inserter(firsts));
  if (firsts.back() == bands.count()) return bands;
  Buffer<Vertex> tile_of(graph.local_count(), kNoVertex);
  for (int band = 0; band < bands.count(); ++band) {
    for (const Vertex vertex : bands[band]) tile_of[vertex] = counts[band] == 1 ? firsts[band] : kUnclaimed;
  }
  const Counts seeds = choose_seeds(graph, bands, firsts, sides, salt);
  VertexList front;
  for (int tile = 0; tile < count_of(seeds); ++tile) {
    const Vertex seed = graph.own_vertex(static_cast<Vertex>(seeds[tile]));
    if (seed != kNoVertex) tile_of[front.emplace_back(seed)] = tile;
  }
  graph.update_ghosts(tile_of);
  grow(graph, std::move(front), tile_of);
  graph.update_ghosts(tile_of);

  VertexList members;
  VertexList tiles;
  for (const Vertex vertex : bands.members()) {
    const VertexSpan around = graph.view().neighbors(vertex);
    const auto is_in_lower_tile = [&](Vertex other) {
      return tile_of[other] != kNoVertex && tile_of[other] < tile_of[vertex];
    };
    if (tile_of[vertex] == kUnclaimed || std::any_of(around.begin(), around.end(), is_in_lower_tile))
      continue;
    members.push_back(vertex);
    tiles.push_back(tile_of[vertex]);
  }
  VertexSets divided = VertexSets::from_labels(tiles, firsts.back());
  for (Vertex& member : divided.members()) member = members[member];
  return divided;
}

}  // namespace terrace::detail
