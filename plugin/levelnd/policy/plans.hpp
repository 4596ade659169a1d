// Every decision of levelnd, as pure functions of facts and settings. dissection/ carries them out in one
// process, distributed/ across ranks, and reordering/ on the subdomains of a kept order.
#pragma once

#include "levelnd/policy/facts.hpp"
#include "levelnd/policy/presets.hpp"

namespace terrace::detail {

// For a whole graph.

bool has_many_hubs(const GraphFacts& graph);

/// Whether it is full of trees and chains, or of hubs that are not just the border of a mesh.
bool is_network(const GraphFacts& graph);

bool is_mostly_satellites(const GraphFacts& graph, Vertex satellites);

/// Whether a hub has so many neighbours that it would end up in the first separator, and is better set aside.
bool is_dense_row(Vertex degree, Vertex vertices, bool in_network);

/// Whether the corners can stand for the whole graph.
bool is_higher_order_mesh(const CornerFacts& graph);

/// That of a piece with no separator above it.
Ancestry first_ancestry(const Strategy& strategy);

/// That of one of the small subdomains at the bottom of a tree, whose separators have this sum of
/// intensities.
Ancestry ancestry_of_subdomain(double sum_of_intensities, const Strategy& strategy);

/// Whether a greedy order of the whole is wanted before anything is cut, so that the two can run side by
/// side.
bool starts_with_greedy_order(Vertex vertices, const Ancestry& above, const Strategy& strategy);

/// The strategy for dissecting so many vertices of a graph.
Strategy fitted_to(const GraphFacts& graph, Vertex vertices, Strategy strategy);

/// The policy for a piece that is this share of a larger graph.
Policy policy_for_share(double share, Policy policy);

/// For the multisector of a component, one pass over which takes so many visits.
double annealing_steps(double visits, const AssemblyEffort& effort);

/// The sizes in which a graph is shared out among ranks, in vertices.
struct SizeLimits {
  Vertex largest_piece;
  Vertex largest_subdomain;
  Vertex largest_corridor;
  Vertex largest_coarse_graph;
  Vertex tile;                  ///< What one rank takes of a corridor.
  Vertex largest_gathered_cut;  ///< A piece up to this size is cut on one rank.
  Vertex most_irregular;  ///< A piece up to this size is left to one rank if distances say little about it.
};

SizeLimits size_limits_for(double rows, Vertex vertices, const Strategy& strategy);

/// For a cut that is only being compared, or lies on a coarse graph.
CutEffort in_narrow_corridor(CutEffort effort);

/// For a corridor of so many vertices.
int tile_count(double corridor_size, double corridor_width, const SizeLimits& size_limits);

/// Whether to look for a cut of a piece across the ranks. Trees and chains are better eliminated first, which
/// one rank does.
bool is_cut_across_ranks(const PieceSize& piece, double chain_share, const SizeLimits& size_limits);

/// Whether a piece with a cut is split there across the ranks. One rank can do more for a thin or irregular
/// one.
bool is_split_across_ranks(const PieceFacts& piece, const SizeLimits& size_limits);

struct AmdFacts {
  Weight rows = 0;
  Vertex hubs = 0;
  double flops = 0;  ///< Of our own order.
  double least_flops = 0;
  double eliminated_flops = 0;  ///< Of the vertices of lowest degree, with which AMD would start too.
  double passes = 0;            ///< Over the graph, that its hubs would cost AMD.
  double lead = 0;              ///< The flops of our greedy order over those of our own; 0 if there was none.
};

bool asks_amd(const AmdFacts& graph, const AmdUse& use);

// For a piece.

/// Pieces of at most this many vertices are leaves. `component_size` is that of the graph's largest
/// component.
Vertex leaf_size(const Ancestry& above, Vertex component_size, const Strategy& strategy);

struct Plan {
  enum class Action {
    Cut,     ///< Look for a separator with `effort`.
    Greedy,  ///< Order the piece without dissection, for the dissection to beat.
    Split,   ///< Use the best separator so far. That ends the work on this piece.
    Leaf     ///< Leave it whole. So does that.
  };

  Action action;
  const char* name;
  int effort_class = 0;
  CutEffort effort = {};
  bool keeps_cut = false;  ///< Whether a greedy order leaves the best separator so far for last.
};

/// See Strategy::boundary_share.
double boundary_share(const PieceFacts& piece, const Strategy& strategy);

/// The next step for a connected piece that is larger than a leaf.
Plan plan_for(const PieceFacts& piece, const Strategy& strategy);

/// Whether a cut does more than chip a corner off.
bool is_useful(const CutFacts& cut);

/// That of the two sides of the piece's cut.
Ancestry ancestry_below(const PieceFacts& piece, const Strategy& strategy);

/// How many of its parent's searches a piece takes over. It makes one more itself.
int inherited_searches(const Ancestry& above, const Strategy& strategy);

/// The first of Strategy::classes that has multilevel cuts, or else the last.
int multilevel_class(const Strategy& strategy);

}  // namespace terrace::detail
