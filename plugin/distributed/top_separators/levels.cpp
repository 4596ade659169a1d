#include "distributed/top_separators/levels.hpp"

#include <cmath>

#include "base/support/profile.hpp"
#include "distributed/graph/components.hpp"
#include "levelnd/dissection/piece.hpp"
#include "levelnd/policy/distributed_rules.hpp"

namespace terrace::detail {
OpenPieces DistributedLevels::search(const TopTree& tree, OpenPieces& pieces, Buffer<Side>& sides) {
  const PhaseTimer timer(Phase::Search);
  const std::vector<Vertex> random = random_sources(tree, pieces);
  for (int index = 0; index < count_of(pieces); ++index) {
    const std::vector<Vertex>& inherited = tree.nodes[pieces[index].node].sources;
    pieces[index].sources = {inherited.empty() ? random[index] : inherited[0]};
  }
  nearest_.assign(graph_.own_count(), kUnreached);
  OpenPieces unfinished = std::exchange(pieces, {});
  OpenPieces disconnected;
  std::vector<bool> is_fragmented;
  for (int slot = 0; !unfinished.empty(); ++slot) {
    OpenPieces fresh;
    Vertex deepest = 0;
    for (const OpenPiece& piece : unfinished) {
      if (slot >= count_of(tree.nodes[piece.node].sources)) fresh.push_back(piece);
      deepest = std::max(deepest, search_depth_limit(tree.nodes[piece.node].size.vertices));
    }
    search_from(fresh, slot, deepest);
    const std::vector<SearchResult> results = sum_up_search(unfinished, slot);
    auto found = results.begin();
    for (OpenPiece& piece : std::exchange(unfinished, {})) {
      const TopNode& node = tree.nodes[piece.node];
      const auto [extent, reached, next_source] = *found++;
      piece.extents.push_back(extent);
      if (extent.farthest - extent.nearest >= search_depth_limit(node.size.vertices)) continue;
      const Connectivity connectivity = connectivity_of(reached, piece.size);
      if (connectivity == Connectivity::NearlyConnected)
        set_unreached_aside(piece, static_cast<Vertex>(reached));
      if (reached < piece.size) {
        const bool has_random_source = slot == 0 && node.sources.empty();
        is_fragmented.push_back(has_random_source && connectivity == Connectivity::Fragmented);
        disconnected.push_back(std::move(piece));
      } else if (slot + 1 >= piece.effort.sources && slot >= count_of(node.sources)) {
        pieces.push_back(std::move(piece));
      } else {
        piece.sources.push_back(slot + 1 < count_of(node.sources) ? node.sources[slot + 1] : next_source);
        unfinished.push_back(std::move(piece));
      }
    }
  }
  nearest_ = Distances();
  split_disconnected(disconnected, is_fragmented, sides);
  return disconnected;
}

void DistributedLevels::set_unreached_aside(OpenPiece& piece, Vertex reached) {
  const Distances& distances = distances_[piece.extents.size() - 1];
  Vertex* const end = piece.own.end() + piece.unreached.size();
  Vertex* const middle = std::stable_partition(
      piece.own.begin(), piece.own.end(), [&](Vertex vertex) { return distances[vertex] != kUnreached; });
  piece.own = {piece.own.begin(), middle};
  piece.unreached = {middle, end};
  piece.size = reached;
}

/// Boundary conditions leave many isolated vertices. One is chosen only if its piece has no other kind.
std::vector<Vertex> DistributedLevels::random_sources(const TopTree& tree, const OpenPieces& pieces) const {
  Counts best_vertices(pieces.size());
  for (int index = 0; index < count_of(pieces); ++index) {
    if (!tree.nodes[pieces[index].node].sources.empty()) continue;
    const std::uint64_t salt = random_.branch(pieces[index].node).next();
    for (const Vertex vertex : pieces[index].own) {
      const Vertex number = graph_.global_number(vertex);
      const std::int64_t score = random_score(scramble(salt + number));
      best_vertices[index] =
          std::max(best_vertices[index], scored_vertex(graph_.view().degree(vertex) > 0 ? score : 0, number));
    }
  }
  graph_.ranks().take_largest(best_vertices);
  std::vector<Vertex> sources(best_vertices.size());
  std::transform(best_vertices.begin(), best_vertices.end(), sources.begin(), vertex_of);
  return sources;
}

void DistributedLevels::search_from(const OpenPieces& pieces, int slot, Vertex deepest) {
  if (slot == count_of(distances_)) distances_.emplace_back(graph_.local_count());
  VertexList seeds;
  for (const OpenPiece& piece : pieces) {
    for (const Vertex vertex : piece.own) distances_[slot][vertex] = kUnreached;
    if (const Vertex seed = graph_.own_vertex(piece.sources[slot]); seed != kNoVertex) seeds.push_back(seed);
  }
  if (!pieces.empty()) search_.run(seeds, deepest, distances_[slot]);
}

std::vector<DistributedLevels::SearchResult> DistributedLevels::sum_up_search(const OpenPieces& pieces,
                                                                              int slot) {
  const Vertex* distances = distances_[slot].data();
  Counts counts;
  Counts largest;
  for (const OpenPiece& piece : pieces) {
    Extent extent{kUnreached, 0};
    Vertex reached = 0;
    Vertex remotest = -1;
    Vertex remote = 0;
    for (const Vertex vertex : piece.own) {
      const Vertex distance = distances[vertex];
      if (distance == kUnreached) continue;
      ++reached;
      extent = {std::min(extent.nearest, distance), std::max(extent.farthest, distance)};
      const Vertex nearest = nearest_[vertex] = std::min(nearest_[vertex], distance);
      if (nearest > remotest) std::tie(remotest, remote) = std::pair(nearest, vertex);
    }
    counts.push_back(reached);
    largest.insert(largest.end(), {-extent.nearest, extent.farthest,
                                   reached > 0 ? scored_vertex(remotest, graph_.global_number(remote)) : 0});
  }
  graph_.ranks().sum(counts);
  graph_.ranks().take_largest(largest);
  std::vector<SearchResult> results;
  for (const std::int64_t reached : counts) {
    const std::int64_t* own = &largest[3 * results.size()];
    results.push_back(
        {{static_cast<Vertex>(-own[0]), static_cast<Vertex>(own[1])}, reached, vertex_of(own[2])});
  }
  return results;
}

/// The vertices that the last search reached go to one side, and the rest to the other. A piece with many
/// small components would need too many such splits, so each of its components gets a side at random.
void DistributedLevels::split_disconnected(const OpenPieces& disconnected,
                                           const std::vector<bool>& is_fragmented,
                                           Buffer<Side>& sides) const {
  VertexList fragmented;
  for (int index = 0; index < count_of(disconnected); ++index) {
    const OpenPiece& piece = disconnected[index];
    const Distances& distances = distances_[piece.extents.size() - 1];
    for (const Vertex vertex : piece.own) sides[vertex] = distances[vertex] == kUnreached ? kWhite : kBlack;
    if (is_fragmented[index]) fragmented.insert(fragmented.end(), piece.own.begin(), piece.own.end());
  }
  if (std::find(is_fragmented.begin(), is_fragmented.end(), true) == is_fragmented.end()) return;
  const Buffer<Vertex> labels = component_labels(graph_, fragmented);
  for (int index = 0; index < count_of(disconnected); ++index) {
    if (!is_fragmented[index]) continue;
    const std::uint64_t salt = random_.branch(~disconnected[index].node).next();
    for (const Vertex vertex : disconnected[index].own)
      sides[vertex] = static_cast<Side>(scramble(salt + labels[vertex]) & 1U);
  }
}

std::vector<std::vector<LevelCut>> DistributedLevels::evaluate(const OpenPieces& pieces,
                                                               const Buffer<Weight>& loads) {
  std::vector<LevelTable> tables;
  Offset size = 0;
  int slots = 0;
  for (const OpenPiece& piece : pieces) {
    size += tables.emplace_back(piece.extents).size();
    slots = std::max(slots, count_of(piece.extents));
  }
  for (int slot = 0; slot < slots; ++slot) graph_.update_ghosts(distances_[slot]);
  CutGraph graph{graph_.view(), loads.data()};
  graph.size = graph_.local_count();
  Counts sums(size);
  auto* const first = reinterpret_cast<LevelTable::Tally*>(sums.data());
  LevelTable::Tally* tallies = first;
  for (int index = 0; index < count_of(pieces); tallies += tables[index++].size())
    tables[index].add(graph, distances_, pieces[index].own, pieces[index].ghosts, tallies);
  graph_.ranks().sum(sums);
  std::vector<std::vector<LevelCut>> cuts;
  tallies = first;
  for (int index = 0; index < count_of(pieces); tallies += tables[index++].size())
    cuts.push_back(promising_cuts(tables[index].cuts(tallies), pieces[index].effort.level_cuts, true));
  return cuts;
}

void DistributedLevels::assign_sides(const OpenPiece& piece, const LevelCut& cut, Buffer<Side>& sides) const {
  const Vertex* plus = distances_[cut.plus].data();
  const Vertex* minus = cut.minus == LevelCut::kNoSource ? nullptr : distances_[cut.minus].data();
  for (const Vertex vertex : piece.own)
    sides[vertex] = cut.side_at(plus[vertex] - (minus == nullptr ? 0 : minus[vertex]));
}

std::vector<std::vector<Vertex>> DistributedLevels::pass_searches_down(const OpenPieces& pieces,
                                                                       const std::vector<int>& counts,
                                                                       const Buffer<Side>& sides) {
  Counts sums;  // kSeparator minus the side of each source, contributed by the source's owner.
  for (const OpenPiece& piece : pieces) {
    for (const Vertex number : piece.sources) {
      const Vertex source = graph_.own_vertex(number);
      const bool is_inside =
          source != kNoVertex && std::binary_search(piece.own.begin(), piece.own.end(), source);
      sums.push_back(is_inside ? kSeparator - sides[source] : 0);
    }
  }
  graph_.ranks().sum(sums);
  std::vector<Side> source_sides;
  for (const std::int64_t sum : sums) source_sides.push_back(static_cast<Side>(kSeparator - sum));
  std::vector<std::vector<Vertex>> sources;
  const Side* own_sides = source_sides.data();
  for (int index = 0; index < count_of(pieces); own_sides += pieces[index++].sources.size()) {
    const OpenPiece& piece = pieces[index];
    std::array<std::vector<int>, 2> kept;
    for (const Side side : {kBlack, kWhite}) {
      kept[side] = searches_to_inherit({own_sides, own_sides + piece.sources.size()}, side, counts[index]);
      sources.emplace_back();
      for (const int slot : kept[side]) sources.back().push_back(piece.sources[slot]);
    }
    move_slots(piece, kept, sides);
  }
  return sources;
}

/// Moves the distances in the `kept` slots of each side to the front.
void DistributedLevels::move_slots(const OpenPiece& piece, const std::array<std::vector<int>, 2>& kept,
                                   const Buffer<Side>& sides) {
  const int count = count_of(kept[kBlack]);
  std::array<Vertex, kMostSources> moved{};
  for (const Vertex vertex : piece.own) {
    const int* slots = kept[sides[vertex] == kWhite ? kWhite : kBlack].data();
    for (int slot = 0; slot < count; ++slot) moved[slot] = distances_[slots[slot]][vertex];
    for (int slot = 0; slot < count; ++slot) distances_[slot][vertex] = moved[slot];
  }
  for (const Vertex missed : piece.unreached) {
    for (int slot = 0; slot < count; ++slot) distances_[slot][missed] = kUnreached;
  }
}

}  // namespace terrace::detail
