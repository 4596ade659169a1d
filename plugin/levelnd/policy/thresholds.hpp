// Every tuned number that decides what levelnd does with a graph, in one process, across ranks and in a
// Reorderer. What differs between the presets is in presets.cpp. Only this folder reads them. A constant that
// only shapes the inside of one algorithm, such as minimum fill, stands beside that algorithm.
//
// A threshold stays only if switching its rule off costs 0.3% of the flops in the mean, a worst case, or
// time.
#pragma once

#include "terrace/types.hpp"

namespace terrace::detail {

// Shrinking the graph.

/// Supervariables are formed, and low-degree vertices eliminated, if that removes this share of the vertices.
/// Below it, the smaller copy of the graph takes more time than it saves.
constexpr double kLeastShrinkage = 0.03;

// Higher-order elements. On other graphs, dissecting only the corners can cost several times the flops.

/// The corners must keep at most this share of the arcs. Quadratic triangles keep 0.14.
constexpr double kMostCornerArcs = 0.15;
/// They must be meshed as linear elements are, and this share of them must dominate some vertex. A wide
/// stencil fails both: only its boundary is dominated.
constexpr double kMostCornerDegree = 40;
constexpr double kLeastDominators = 0.7;
/// A mesh with fewer corners is ordered whole in little time, and with fewer flops.
constexpr Vertex kLeastCorners = 500;
/// A piece of corners is treated as this many times as large and as important, since each stands for more
/// rows.
constexpr Vertex kCornerScale = 3;
/// The separator of a subtree is thinned if that has this share of the vertices.
constexpr double kLeastThinnedShare = 0.002;

// Hubs and networks.

/// In a network, a hub is a dense row only above this many times the square root of the size, as in AMD.
constexpr double kDenseInNetwork = 10;
/// A graph has many hubs if this share of its arcs starts at one.
constexpr double kManyHubArcs = 0.02;
/// They are the border of a mesh if at most this share of their arcs joins two of them, and the rest has this
/// mean degree without them.
constexpr double kMostBorderTies = 0.01;
constexpr double kLeastMeshDegree = 3.5;
/// If this share of a network are satellites, they go first and the rest is dissected, as the cameras of a
/// bundle adjustment are after its points.
constexpr double kManySatellites = 0.75;
/// A graph is a network if this share of its vertices has one or two neighbours.
constexpr double kManyChainVertices = 0.25;

// Leaves.

/// Leaves grow up to this factor where cuts matter little. More would save time, and fill badly under a wide
/// boundary.
constexpr double kMostLeafGrowth = 4;
/// Strategy::all_leaves_below holds up to this size. A larger piece may lie behind a narrow place, as in a
/// bar, so this share of the flops of its greedy order must bear that out.
constexpr Vertex kLargestUncheckedLeaf = 2000;
constexpr double kGreedyIntensityShare = 0.01;
/// A boundary is wide if it outweighs this many separators, as a dense border does. Each column of a leaf
/// then fills much of it, so leaves keep to the second size.
constexpr double kWideBoundary = 10;
constexpr Vertex kLeafUnderWideBoundary = 150;
/// A small graph has its flops in its leaves and is cut in no time. So it gets this many leaves, down to this
/// size.
constexpr Vertex kLeastLeaves = 12;
constexpr Vertex kLeastLeafSize = 40;

// Cuts.

/// Importance falls by at most this factor a level, so that one narrow place does not starve what lies below
/// it.
constexpr double kFastestFall = 0.6;
/// A piece is cut again with more effort if it proves this many times as important as expected.
constexpr double kImportanceForRecut = 1.3;
/// A cut whose lighter side is below this share of the other only chips a corner off, and is not used.
constexpr double kLeastBalance = 0.02;
/// Where the boundary is small, its share of the load makes cuts chip off the places beside it, each for a
/// whole pass. So a piece that has kept this share of its parent gets the lower one.
constexpr double kLopsidedShare = 0.85;
constexpr double kLowBoundaryShare = 0.15;
/// A component with more than this share of a graph is cut. Otherwise whole components can balance the sides.
constexpr double kDominantShare = 0.7;
/// Vertex moves or max flow seldom close a larger gap between two cuts than this ratio, so a worse one gets
/// none.
constexpr double kFinalistMargin = 1.15;
/// Another max flow follows only if the last one brought the cost below this ratio.
constexpr double kWorthAnotherRound = 0.96;
/// If the best level set costs this many times a multilevel cut, distances say little about the graph. Such
/// graphs have many local optima, so another multilevel cut pays.
constexpr double kGainForExtraHierarchies = 1.25;
/// Coarsening ends at a level that keeps more than this share of the vertices.
constexpr double kStalledShare = 0.85;

/// The number of subdomains does not grow with the graph, so annealing for more visits than this would only
/// cost time.
constexpr double kMostAnnealedVisits = 1.5e6;

// Orders without dissection. Each trades the time of one that loses against the flops of one that would have
// won.

/// A piece is thin if its separator is no larger than the mean degree. If the piece holds the second number
/// of such separators, they may be the first times as large.
constexpr double kMostThinWidth = 2;
constexpr double kLeastThinLength = 25;
/// A graph is a slender shell if its first separator has this many rows a vertex, and it is this many times
/// as large as a square of that width.
constexpr double kLeastShellRows = 2.5;
constexpr double kLeastShellLength = 1.5;
/// Below this many arcs, a whole graph is always ordered greedily too, and a piece of a larger one never.
constexpr Offset kFewArcs = 8000;
/// Nor does the greedy order of a whole graph with fewer vertices take time worth saving.
constexpr Vertex kFewVertices = 1500;
/// An order within this factor of least_flops needs no dissection to compete with. A dense block has 4 / 3.
constexpr double kNearlyFillFree = 1.7;
/// AMD does about as well as our greedy order, so it is not asked if that has this many times the flops of
/// the dissection. Nor is it if it could not gain this ratio.
constexpr double kSafeLead = 1.015;
/// AMD reads a hub's list once for each of its entries. It is not asked if that makes this many passes over
/// the graph.
constexpr double kMostAmdPasses = 100;
/// A sample is taken for a 2D mesh if its flops per visit are below this many times the root of its size. The
/// whole graph then has about 3 times the sample's flops per visit, and in 3D 6 to 20 times.
constexpr double kMostPlanarFlops = 4;
constexpr double kPlanarGrowth = 3;
constexpr double kSolidGrowth = 8;
/// Under `auto`, AMD goes first and its flops decide whether to dissect. That is skipped on a mesh whose
/// forecast is this many times the flops that repay a dissection. More would waste AMD's time on 3D meshes,
/// and less would dissect cheap 2D ones.
constexpr double kSureForecast = 40;
/// A 2D mesh has about this many flops for each visit, times the root of its size. Where that is enough, the
/// forecast need only show that the mesh is not thin.
constexpr double kFlopsPerRootOfSize = 1.5;
/// It is skipped too if a vertex stands for this many rows, since AMD on the rows then takes as long as our
/// dissection.
constexpr double kRowsForQuickDissection = 2;
/// Moving the lone columns of AMD's order takes a fifth of AMD's time. The solver repays that only up to this
/// mean degree, and from this many flops for each arc.
constexpr double kMostDegreeForMerging = 6.5;
constexpr double kLeastFlopsForMerging = 250;

// Across ranks.

/// Fewer rows are ordered sooner and better on one rank.
constexpr Vertex kLeastDistributedRows = 20000;
/// Pieces are cut across the ranks until none has more than this many rows, or else the nearest of these two
/// shares of the graph, and never more than the last number of vertices. Smaller ones keep more ranks busy,
/// and cost more rounds of messages.
constexpr double kWantedPieceRows = 12000;
constexpr double kLeastPieceShare = 1.0 / 150;
constexpr double kLargestPieceShare = 0.125;
constexpr Vertex kLargestPiece = 1 << 17;
/// A graph is gathered if one piece, or the separators, then hold more than this share of it. One rank would
/// have most of the work anyway, and a greedy order may win.
constexpr double kMostUncutShare = 0.5;
constexpr double kMostSeparatorShare = 0.3;
/// A search across the ranks gives up at this many times the square root of the piece's size, since each of
/// its levels costs a round. A square mesh reaches 2, and a strip 60 times as long as wide reaches 8.
constexpr double kMostSearchDepth = 8;
/// If a search misses at most this share of a piece, what it missed joins one side. That saves a level.
constexpr double kMostUnreachedShare = 0.1;
/// From this many rows a graph is large: others would wait too long for one rank to work on a share of it.
constexpr double kManyRows = 500000;
/// A piece up to this size is gathered on one rank for its cut, which is sooner and lighter than one made of
/// corridors. In a large graph the limit is two tiles, so that enough pieces keep the ranks busy.
constexpr Vertex kLargestGatheredCut = 1 << 16;
/// The corridor around a cut holds at most this share of the whole graph, and reaches this share of its
/// piece's depth.
constexpr double kMostCorridorShare = 0.3;
constexpr double kMostCorridorDepth = 0.2;
/// One rank cuts a coarse graph of at most this share of the vertices. In a large graph it gets half a tile,
/// which is the second share or at least this many. Larger tiles find lighter cuts.
constexpr double kMostCoarseShare = 0.1;
constexpr double kTileShare = 1.0 / 500;
constexpr Vertex kLeastTile = 6000;
/// Beyond this size, the tiles of all levels would take longer than a rank's own share of the largest graphs.
constexpr Vertex kLargestTile = 1 << 16;
/// CutEffort::corridor_width for a cut that is only being compared, lies on a coarse graph, or crosses the
/// seams of tiles.
constexpr double kNarrowCorridor = 2;
/// The tiles of such a corridor are this much smaller, and still span as much of the separator.
constexpr double kNarrowTileShare = 1.0 / 3;
/// A cut that was coarsened across the ranks costs about this many times one from a single process.
constexpr double kCoarseningHandicap = 1.15;
/// A piece is irregular if its best level set costs this many times such a cut, with that allowed for. A
/// 27-point grid reaches 2.
constexpr double kIrregular = 2.75;
/// The multisector is annealed for this many times the visits of its graph, since it mends more than in one
/// process.
constexpr double kAnnealingBonus = 2;

// Repairing an order.

/// A kept order has about this many subdomains. More make a change cheaper, and the multisector, which is
/// counted at every step, larger.
constexpr Vertex kKeptSubdomains = 250;
/// A subdomain is ordered anew once this share of it has changed, and until then only counted.
constexpr double kMostSubdomainChange = 0.1;
/// Annealing steps for each subdomain. A few suffice, since each repair goes on from the last.
constexpr double kRepairAnnealing = 30;
/// A graph in which more than this share of the vertices has changed is ordered afresh.
constexpr double kMostChangedShare = 0.25;
/// What a fresh order would cost is unknown until one is made. One is made once the drift passes an
/// allowance. The drift is the change in the logarithm of the flops, plus this much for changing every
/// vertex, which may open better cuts. A small change counts as the second share, since a few vertices can
/// open a cut too.
constexpr double kDriftOfAllVertices = 0.3;
constexpr double kLeastCountedShare = 0.004;
/// The allowance then moves, up to its limit, so that a repaired order would have lost this share by that
/// time. Less gives fewer flops and more fresh starts.
constexpr double kWantedLoss = 0.04;
constexpr double kMostAllowance = 0.2;

}  // namespace terrace::detail
