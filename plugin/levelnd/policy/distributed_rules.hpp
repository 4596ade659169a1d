// The decisions of the dissection across ranks. The order must not depend on the number of ranks, so none of
// these decisions may.
#pragma once

#include "levelnd/policy/facts.hpp"
#include "levelnd/policy/presets.hpp"

namespace terrace::detail {

/// A matrix with fewer rows is gathered and ordered on one rank.
Vertex least_distributed_rows();

/// How large, in vertices, the things may be that a single rank works on.
struct SizeLimits {
  Vertex largest_piece;  ///< A larger piece is cut further before one rank orders it.
  Vertex largest_subdomain;
  Vertex largest_corridor;
  Vertex largest_coarse_graph;
  Vertex tile;                  ///< The portion of a corridor that one rank refines.
  Vertex largest_gathered_cut;  ///< A piece up to this size is gathered on one rank to be cut.
  Vertex largest_irregular;     ///< A piece up to this size is left to one rank if level sets cut it badly.
};

SizeLimits size_limits_for(double rows, Vertex vertices, const Strategy& strategy);

/// Whether all ranks together should look for a separator of the piece. If it is full of trees and chains,
/// those are better eliminated first, which only a single rank can do.
bool is_cut_across_ranks(const PieceSize& piece, double chain_share, const SizeLimits& limits);

/// Whether to use the separator that the ranks have found. A single rank has better methods for a thin or
/// irregular piece.
bool is_split_across_ranks(const PieceFacts& piece, const SizeLimits& limits);

/// The level at which a breadth-first search of a piece gives up.
Vertex search_depth_limit(Vertex vertices);

enum class Connectivity {
  Connected,
  NearlyConnected,  ///< The few vertices that the search missed simply join one side of the cut.
  Disconnected,
  Fragmented  ///< The search reached so little that, from a random source, it suggests many small components.
};

/// What it means that a search has reached `reached` of a piece's `vertices`.
Connectivity connectivity_of(std::int64_t reached, Vertex vertices);

/// The most levels on each side of a separator that its corridor takes, in a piece with `depth` levels.
Vertex corridor_levels(const CutEffort& effort, Vertex depth);

/// The effort for a cut that is only being compared with others, or that lies on a coarse graph.
CutEffort in_narrow_corridor(CutEffort effort);

/// The effort for the second set of tiles, which only has to mend the seams between the first.
CutEffort across_seams(CutEffort effort);

int tile_count(double corridor_size, double corridor_width, const SizeLimits& limits);

/// CutFacts::coarsening_gain, as a single process would have found it.
double distributed_coarsening_gain(double level_cut_cost, double coarse_cut_cost);

/// Why the finished top separators should be dropped and the graph gathered, or null. The arguments are the
/// shares of the rows that lie in the largest piece and in the separators.
const char* reason_to_gather(double in_largest_piece, double in_separators);

/// The policy for a piece that is this share of the whole graph.
Policy policy_for_share(double share, Policy policy);

/// As annealing_steps, for the multisector between the pieces that single ranks have ordered.
double distributed_annealing_steps(double visits, const AssemblyEffort& effort);

}  // namespace terrace::detail
