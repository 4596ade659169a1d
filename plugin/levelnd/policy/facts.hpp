// All that the policy gets to know. These are counts: they refer to no graph, and mean the same on any rank.
#pragma once

#include <optional>

#include "terrace/types.hpp"

namespace terrace::detail {

/// Facts about a whole graph, after its supervariables are formed.
struct GraphFacts {
  Vertex vertices = 0;
  Offset arcs = 0;
  double chain_share = 0;  ///< The share of the vertices that have one or two neighbours.
  Vertex hubs = 0;         ///< Hubs that would be dense rows even in a network are not counted.
  Offset hub_arcs = 0;
  Offset arcs_between_hubs = 0;
};

/// Facts about a graph's corners, the vertices that no other dominates. See reduction/corners.hpp.
struct CornerFacts {
  Offset all_arcs = 0;  ///< The arcs of the whole graph.
  Vertex corners = 0;
  Offset corner_arcs = 0;
};

/// A graph and our own order of it, before AMD is asked.
struct AmdFacts {
  Weight rows = 0;
  Vertex hubs = 0;
  double flops = 0;  ///< The flops of our own order.
  double least_flops = 0;
  bool has_greedy_order = false;  ///< Whether a greedy order of the whole graph has competed.
  double hub_passes = 0;          ///< The time that the hubs would cost AMD, in passes over the graph.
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

/// What is known of a piece from the pieces that enclose it. Its parent is the last of them that was cut.
struct Ancestry {
  int separators = 0;             ///< The number of separators above the piece.
  double sum_of_intensities = 0;  ///< The sum over those separators. See CostModel.
  double importance = 0;  ///< That of the parent's separator, and so the forecast for the piece's own.
  bool is_in_network = false;
  bool has_greedy_order = false;  ///< An enclosing piece has a greedy order, which the dissection must beat.
  double coarsening_gain = 0;     ///< From the nearest cut above that measured one. See CutFacts.
};

struct CutFacts {
  Vertex vertices = 0;  ///< The number of vertices in the separator.
  double weight = 0;
  double balance = 0;  ///< The load of the lighter side over that of the heavier.
  /// The cost of the best level set over that of the best multilevel cut; 0 unless both were tried.
  double coarsening_gain = 0;
};

struct GreedyFacts {
  double flops = 0;
  double least_flops = 0;  ///< A lower bound for any order of the piece.
};

/// Facts about a connected piece. The optional members are filled in as plans are carried out.
struct PieceFacts {
  PieceSize size;
  Ancestry above;
  Vertex search_depth = 0;  ///< The depth of a breadth-first search from one end; 0 if there has been none.
  bool has_hubs = false;

  std::optional<int> tried_class = {};     ///< The last of Strategy::classes by which it was cut.
  std::optional<CutFacts> cut = {};        ///< The best so far.
  std::optional<GreedyFacts> greedy = {};  ///< The result of ordering it without dissection.
};

}  // namespace terrace::detail
