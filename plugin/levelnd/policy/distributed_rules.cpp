#include "levelnd/policy/distributed_rules.hpp"

#include <algorithm>
#include <cmath>

#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/policy/thresholds.hpp"

namespace terrace::detail {

Vertex least_distributed_rows() {
  return kLeastDistributedRows;
}

SizeLimits size_limits_for(double rows, Vertex vertices, const Strategy& strategy) {
  const auto share = [&](double part) { return static_cast<Vertex>(part * vertices); };
  const Vertex piece = std::min(
      kLargestPiece, share(std::clamp(kWantedPieceRows / rows, kLeastPieceShare, kLargestPieceShare)));
  SizeLimits limits{piece,
                    vertices / strategy.assembly.subdomains,
                    share(kMostCorridorShare),
                    share(kMostCoarseShare),
                    std::numeric_limits<Vertex>::max(),
                    kLargestGatheredCut,
                    share(std::min(1.0, kManyRows / rows))};
  if (rows < kManyRows) return limits;
  limits.largest_subdomain = std::max(limits.largest_subdomain, piece);
  limits.tile = std::clamp(share(kTileShare), kLeastTile, kLargestTile);
  limits.largest_gathered_cut = std::min(kLargestGatheredCut, 2 * limits.tile);
  limits.largest_coarse_graph = std::min(limits.largest_coarse_graph, limits.tile / 2);
  return limits;
}

bool is_cut_across_ranks(const PieceSize& piece, double chain_share, const SizeLimits& limits) {
  return piece.vertices >
         (chain_share > kManyChainVertices ? limits.largest_irregular : limits.largest_piece);
}

bool is_split_across_ranks(const PieceFacts& piece, const SizeLimits& limits) {
  const bool is_irregular =
      piece.cut->coarsening_gain > kIrregularGain && piece.size.vertices <= limits.largest_irregular;
  return is_useful(*piece.cut) && !is_thin(piece) && !is_irregular;
}

Vertex search_depth_limit(Vertex vertices) {
  return static_cast<Vertex>(kMostSearchDepth * std::sqrt(vertices));
}

Connectivity connectivity_of(std::int64_t reached, Vertex vertices) {
  const auto count = static_cast<double>(reached);
  if (reached == vertices) return Connectivity::Connected;
  if (count > (1 - kMostUnreachedShare) * vertices) return Connectivity::NearlyConnected;
  return count < kLargestPieceShare * vertices ? Connectivity::Fragmented : Connectivity::Disconnected;
}

// A level beside a separator weighs at least as much as the separator, so the width also bounds the levels.
Vertex corridor_levels(const CutEffort& effort, Vertex depth) {
  return static_cast<Vertex>(std::ceil(std::min(effort.corridor_width, kMostCorridorDepth * depth)));
}

CutEffort in_narrow_corridor(CutEffort effort) {
  effort.corridor_width = kNarrowCorridor;
  effort.flow_rounds = 1;
  return effort;
}

CutEffort across_seams(CutEffort effort) {
  effort.corridor_width = std::min(effort.corridor_width, kNarrowCorridor);
  return effort;
}

int tile_count(double corridor_size, double corridor_width, const SizeLimits& limits) {
  const double tile = (corridor_width <= kNarrowCorridor ? kNarrowTileShare : 1) * limits.tile;
  return std::max(1, static_cast<int>(std::lround(corridor_size / tile)));
}

double distributed_coarsening_gain(double level_cut_cost, double coarse_cut_cost) {
  return kCoarseningHandicap * level_cut_cost / coarse_cut_cost;
}

const char* reason_to_gather(double in_largest_piece, double in_separators) {
  if (in_largest_piece > kMostUncutShare) return "it is long and thin, irregular, or without a separator";
  return in_separators > kMostSeparatorShare ? "it has no small separators" : nullptr;
}

Policy policy_for_share(double share, Policy policy) {
  for (Strategy& strategy : policy.attempts) {
    for (Vertex* count : {&strategy.assembly.subdomains, &strategy.most_leaves})
      *count = std::max(kLeastLeaves, static_cast<Vertex>(share * *count));
  }
  return policy;
}

double distributed_annealing_steps(double visits, const AssemblyEffort& effort) {
  return annealing_steps(kAnnealingBonus * visits, effort);
}

}  // namespace terrace::detail
