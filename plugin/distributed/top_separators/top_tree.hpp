#pragma once

#include "base/graph/graph_view.hpp"
#include "base/graph/vertex_sets.hpp"
#include "levelnd/policy/facts.hpp"

namespace terrace::detail {

/// A piece at the top of the dissection. Once it is cut, it keeps only its separator.
struct TopNode {
  enum class State { Open, Whole, Cut };

  State state = State::Open;
  int parent = kNoVertex;
  int first_child = kNoVertex;  ///< The black side. The white one follows it.
  PieceSize size = {};
  std::int64_t weight = 0;
  double chain_share = 0;  ///< See GraphFacts.
  Ancestry ancestry = {};
  std::vector<Vertex> sources = {};  ///< Of the searches that it inherits, as global numbers.
};

/// The top of the dissection, which is the same on every rank, and the places of this rank's vertices in it.
struct TopTree {
  /// Children come after their parents. The first node holds Options::last, and the second the dense rows.
  static constexpr int kLast = 0;
  static constexpr int kDense = 1;
  static constexpr int kRoot = 2;

  std::vector<TopNode> nodes;
  Buffer<Vertex> node_of;  ///< By local vertex.

  /// Those of the vertices from `first` up to `end` that lie in each of some nodes.
  [[nodiscard]] VertexSets members(const std::vector<int>& chosen, Vertex first, Vertex end) const;
  [[nodiscard]] std::vector<int> nodes_in(TopNode::State state) const;
  /// The time of one pass over each.
  [[nodiscard]] std::vector<double> visits(const std::vector<int>& chosen) const;
  /// The lowest node, from `node` up, that lies above or below `other`.
  [[nodiscard]] int in_line_with(int node, int other) const;

  /// Whether the separators do separate: of any two neighbours, one lies at or below the node of the other.
  [[nodiscard]] bool separates(const GraphView& rows) const;
};

}  // namespace terrace::detail
