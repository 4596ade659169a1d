// All that the policy gets to know. These are counts: they refer to no graph, and mean the same on any rank.
#pragma once

#include <optional>

#include "terrace/types.hpp"

namespace terrace::detail {

/// Of a whole graph, after its twins are merged.
struct GraphFacts {
  Vertex vertices = 0;
  Offset arcs = 0;
  double chain_share = 0;  ///< Of the vertices with one or two neighbours.
  Vertex hubs = 0;         ///< The rows that are dense even in a network do not count.
  Offset hub_arcs = 0;
  Offset arcs_between_hubs = 0;
  bool is_corners = false;  ///< It is only the corners of a higher-order mesh.
};

/// Of the vertices that no other dominates. See reduction/corners.hpp.
struct CornerFacts {
  Offset all_arcs = 0;  ///< Of the whole graph.
  Vertex corners = 0;
  Offset corner_arcs = 0;
  Vertex dominators = 0;  ///< The corners that were the first to dominate some vertex.
};

/// A graph and our own order of it, before AMD is asked.
struct AmdFacts {
  Weight rows = 0;
  Vertex hubs = 0;
  double flops = 0;  ///< Of our own order.
  double least_flops = 0;
  double eliminated_flops = 0;  ///< Of the vertices of lowest degree, with which AMD would start too.
  double passes = 0;            ///< Over the graph, that its hubs would cost AMD.
  double lead = 0;              ///< The flops of our greedy order over those of our own; 0 if there was none.
};

struct PieceSize {
  Vertex vertices = 0;
  Offset arcs = 0;
  double boundary = 0;  ///< The weight of the separators' vertices that touch the piece.

  /// The time of one pass over the piece. A visit is the time in which one arc is read.
  [[nodiscard]] double visits() const {
    constexpr double kVisitsPerVertex = 4;
    return static_cast<double>(arcs) + kVisitsPerVertex * vertices;
  }
};

/// What is known of a piece from the pieces around it.
struct Ancestry {
  int separators = 0;              ///< How many lie above it.
  double sum_of_intensities = 0;   ///< Theirs. See CostModel.
  double importance = 0;           ///< That of the last, which is what its own is expected to have.
  Vertex vertices = 0;             ///< Of the piece that the last one cut.
  bool has_wide_boundary = false;  ///< The last was tiny beside its boundary.
  bool is_in_network = false;
  bool has_greedy_order = false;  ///< A piece around it has an order without dissection, for its own to beat.
  double coarsening_gain = 0;     ///< That of the last cut that has one. See CutFacts.
};

struct CutFacts {
  Vertex vertices = 0;  ///< Of the separator.
  double weight = 0;
  double balance = 0;  ///< The load of the lighter side over that of the heavier.
  /// The cost of the best level set over that of the best multilevel cut; 0 unless both were tried.
  double coarsening_gain = 0;
};

struct GreedyFacts {
  double flops = 0;
  double least_flops = 0;  ///< Of any order of the piece.
};

/// Of a connected piece. The second half fills in as plans are carried out.
struct PieceFacts {
  PieceSize size;
  Ancestry above;
  Vertex search_depth = 0;  ///< Of a search from one end; 0 if there has been none.
  bool has_hubs = false;

  std::optional<int> tried_class = {};     ///< The last of Strategy::classes by which it was cut.
  std::optional<CutFacts> cut = {};        ///< The best so far.
  std::optional<GreedyFacts> greedy = {};  ///< Of its order without dissection.
};

}  // namespace terrace::detail
