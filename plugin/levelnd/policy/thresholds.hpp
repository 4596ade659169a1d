// Every tuned number that decides what levelnd does with a graph, in one process, across ranks and in a
// Reorderer. What differs between the presets is in presets.cpp. Only this folder reads these numbers. A
// constant that only shapes the inside of one algorithm, such as minimum fill, stands beside that algorithm.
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
/// The corners' mean degree must be at most this, as with linear elements. A wide stencil fails that test.
constexpr double kMostCornerDegree = 40;
/// A mesh with fewer corners is ordered whole in little time, and with fewer flops.
constexpr Vertex kLeastCorners = 500;
/// The separator of a subtree is thinned if the subtree has at least this share of the vertices.
constexpr double kLeastThinnedShare = 0.002;

// Hubs and networks.

/// In a network, a hub is a dense row only above this many times the square root of the size, as in AMD.
constexpr double kDenseInNetwork = 10;
/// A graph has many hubs if this share of its arcs starts at one.
constexpr double kManyHubArcs = 0.02;
/// The hubs are the dense border of a mesh if at most kMostArcsBetweenHubs of their arcs join two hubs, and
/// the graph without them has a mean degree of at least kLeastMeshDegree.
constexpr double kMostArcsBetweenHubs = 0.01;
constexpr double kLeastMeshDegree = 3.5;
/// If this share of a network's vertices are satellites, they are eliminated first and the rest is dissected,
/// just as bundle adjustment eliminates the points before the cameras.
constexpr double kManySatellites = 0.75;
/// A graph is a network if this share of its vertices has one or two neighbours.
constexpr double kManyChainVertices = 0.25;

// Leaves.

/// Leaves grow up to this factor where cuts matter little. More would save time, and fill badly under a wide
/// boundary.
constexpr double kMostLeafGrowth = 4;
/// Strategy::all_leaves_below makes a piece a leaf without any check up to this size. A larger piece may only
/// seem unimportant because it lies behind a narrow place, as in a bar. So it is ordered greedily, and its
/// importance is estimated again, taking kGreedyIntensityShare of the greedy flops as those of its separator.
constexpr Vertex kLargestUncheckedLeaf = 2000;
constexpr double kGreedyIntensityShare = 0.01;
/// A small graph has most of its flops in its leaves, and is quick to cut. So its leaf size is lowered to
/// give kLeastLeaves leaves, but not below kLeastLeafSize.
constexpr Vertex kLeastLeaves = 12;
constexpr Vertex kLeastLeafSize = 40;

// Cuts.

/// A separator has at least this share of the importance of the one above it, so that one narrow place does
/// not take the effort away from all that lies below it.
constexpr double kLeastImportanceRatio = 0.6;
/// A cut whose lighter side is below this share of the other only chips a small part off, and is not used.
constexpr double kLeastBalance = 0.02;
/// A component with more than this share of a graph is cut. Otherwise whole components can balance the sides.
constexpr double kDominantShare = 0.7;
/// A cut that costs more than this many times the best one is not refined, since vertex moves and max flow
/// seldom close so large a gap.
constexpr double kFinalistMargin = 1.15;
/// Another max flow follows only if the last one lowered the cost to this share of what it was.
constexpr double kWorthAnotherRound = 0.96;
/// If the best level set costs this many times a multilevel cut, distances say little about the graph. Such
/// graphs have many local optima, so another multilevel cut pays.
constexpr double kGainForExtraHierarchies = 1.25;
/// Coarsening ends at a level that keeps more than this share of the vertices.
constexpr double kStalledShare = 0.85;

/// The number of subdomains does not grow with the graph, so annealing for more visits than this would only
/// cost time.
constexpr double kMostAnnealedVisits = 1.5e6;

// Orders without dissection. Each threshold trades the time wasted on such an order when it loses against the
// flops that it saves when it wins.

/// A graph is a slender shell if its first separator has at least kLeastShellRows rows for each vertex, and
/// the graph has at least kLeastShellLength times as many vertices as a square with that separator as its
/// side.
constexpr double kLeastShellRows = 2.5;
constexpr double kLeastShellLength = 1.5;
/// Below this many arcs, a whole graph is always ordered greedily too, and a piece never counts as thin.
constexpr Offset kFewArcs = 8000;
/// A greedy order within this factor of least_flops makes its piece a leaf. A dense block has 4 / 3.
constexpr double kNearlyFillFree = 1.7;
/// AMD reads a hub's list once for each of its entries. It is not asked if that makes this many passes over
/// the graph.
constexpr double kMostAmdPasses = 100;
/// AMD is not asked if our flops are within this ratio of their lower bound, which halves the time on paths
/// and bands. A larger ratio would save that time on more graphs, and miss larger gains in flops.
constexpr double kLeastGainOfAmd = 1.015;
/// A sample counts as a 2D mesh if its flops per visit are below this many times the square root of its size.
/// The whole graph then has about 3 times the sample's flops per visit, and in 3D 6 to 20 times.
constexpr double kMostPlanarFlops = 4;
constexpr double kPlanarGrowth = 3;
constexpr double kSolidGrowth = 8;
/// Under `auto`, AMD goes first and its flops decide whether to dissect. AMD is skipped on a mesh whose
/// forecast is this many times the flops that repay a dissection. More would waste AMD's time on 3D meshes,
/// and less would dissect cheap 2D ones.
constexpr double kSureForecast = 40;
/// The flops per visit of a 2D mesh are about this many times the square root of its size. If that is enough
/// to repay a dissection, kSureForecast is not applied: the forecast need only show that the mesh is not
/// thin.
constexpr double kFlopsPerRootOfSize = 1.5;
/// AMD does not go first if the mean vertex stands for this many rows, since AMD on the rows then takes as
/// long as our dissection.
constexpr double kRowsForQuickDissection = 2;
/// Merging the singleton supernodes of AMD's order takes a fifth of AMD's time. The solver wins that time
/// back only up to this mean degree, and from this many flops for each arc.
constexpr double kMostDegreeForMerging = 6.5;
constexpr double kLeastFlopsForMerging = 250;

// Across ranks.

/// A matrix with fewer rows is ordered faster and better on one rank.
constexpr Vertex kLeastDistributedRows = 20000;
/// Pieces are cut across the ranks until none has more than kWantedPieceRows rows. That limit is clamped
/// between the two shares of the graph below, and then to at most kLargestPiece vertices. Smaller pieces keep
/// more ranks busy, but cost more rounds of messages.
constexpr double kWantedPieceRows = 12000;
constexpr double kLeastPieceShare = 1.0 / 150;
constexpr double kLargestPieceShare = 0.125;
constexpr Vertex kLargestPiece = 1 << 17;
/// After the top cuts, a graph is gathered if one piece holds more than kMostUncutShare of it, or the top
/// separators more than kMostSeparatorShare. One rank would have most of the work anyway, and a greedy order
/// may win.
constexpr double kMostUncutShare = 0.5;
constexpr double kMostSeparatorShare = 0.3;
/// A search across the ranks gives up at this many times the square root of the piece's size, since each of
/// its levels costs a round of messages. A square mesh reaches 2, and a strip 60 times as long as wide
/// reaches 8.
constexpr double kMostSearchDepth = 8;
/// If a search misses at most this share of a piece, what it missed joins one side. That saves a level.
constexpr double kMostUnreachedShare = 0.1;
/// From this many rows a graph is large: ranks would wait too long while one works on a fixed share of it.
constexpr double kManyRows = 500000;
/// A piece up to this size is gathered and cut on one rank, which is faster and gives a lighter separator
/// than refining corridors. In a large graph the limit is two tiles, so that enough pieces keep the ranks
/// busy.
constexpr Vertex kLargestGatheredCut = 1 << 16;
/// The corridor around a cut holds at most this share of the whole graph, and reaches this share of its
/// piece's depth.
constexpr double kMostCorridorShare = 0.3;
constexpr double kMostCorridorDepth = 0.2;
/// One rank cuts a coarse graph of at most kMostCoarseShare of the vertices, and in a large graph of at most
/// half a tile. A tile has kTileShare of the vertices, but at least kLeastTile. Larger tiles find lighter
/// cuts.
constexpr double kMostCoarseShare = 0.1;
constexpr double kTileShare = 1.0 / 500;
constexpr Vertex kLeastTile = 6000;
/// Larger tiles would, over all levels, take longer than a rank's own work on the largest graphs.
constexpr Vertex kLargestTile = 1 << 16;
/// CutEffort::corridor_width for a cut that is only being compared, lies on a coarse graph, or crosses the
/// seams of tiles.
constexpr double kNarrowCorridor = 2;
/// In a narrow corridor, tiles have this share of the usual size, and still span as much of the separator.
constexpr double kNarrowTileShare = 1.0 / 3;
/// A multilevel cut across the ranks costs about this many times as much as one from a single process.
constexpr double kCoarseningHandicap = 1.15;
/// A piece is irregular if its distributed_coarsening_gain is above this. A 27-point grid reaches 2.
constexpr double kIrregularGain = 2.75;
/// Across ranks, the multisector gets this many times the usual annealing steps, since there is more to mend.
constexpr double kAnnealingBonus = 2;

// Repairing an order.

/// A Reorderer divides its order into about this many subdomains. More make each change cheaper to repair,
/// but enlarge the multisector, whose columns are counted again at every repair.
constexpr Vertex kKeptSubdomains = 250;
/// A subdomain is reordered once this share of it has changed. Until then its columns are only recounted.
constexpr double kMostSubdomainChange = 0.1;
/// Annealing steps for each subdomain. A few suffice, since each repair goes on from the last.
constexpr double kRepairAnnealing = 30;
/// A graph in which more than this share of the vertices has changed is ordered afresh.
constexpr double kMostChangedShare = 0.25;
/// The flops of a fresh order are unknown until it is made, so one is made when the drift passes an
/// allowance. The drift is the change in the logarithm of the flops, plus kDriftOfAllVertices times the share
/// of the vertices that changed, since changes may allow better cuts. Each change counts as at least
/// kLeastCountedShare, since even a few vertices can allow one.
constexpr double kDriftOfAllVertices = 0.3;
constexpr double kLeastCountedShare = 0.004;
/// After each fresh order the allowance is adjusted, up to kMostAllowance, so that a repaired order has about
/// the share kWantedLoss more flops than the next fresh one. Less gives fewer flops and more fresh orders.
constexpr double kWantedLoss = 0.04;
constexpr double kMostAllowance = 0.2;

}  // namespace terrace::detail
