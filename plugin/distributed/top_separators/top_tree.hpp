#pragma once

#include "base/graph/graph_view.hpp"
#include "base/graph/vertex_sets.hpp"
#include "levelnd/policy/facts.hpp"

namespace terrace::detail {

/// A piece at the top of the dissection. It is Open while it may still be cut, and Whole if it is left for
/// one rank to order. Once it is Cut, the node holds only the piece's separator.
struct TopNode {
  enum class State { Open, Uncut, Cut };

  State state = State::Open;
  int parent = kNoVertex;
  int first_child = kNoVertex;  ///< The node of the black side. The white side is the next node.
  PieceSize size = {};
  std::int64_t weight = 0;
  double chain_share = 0;  ///< See GraphFacts.
  Ancestry ancestry = {};
  std::vector<Vertex> sources = {};  ///< The global numbers of the sources of its inherited searches.
};

/// The tree of top separators, which is the same on every rank, and the node of each of this rank's vertices.
struct TopTree {
  /// Children come after their parents. The first node holds Options::last, and the second the dense rows.
  static constexpr int kLast = 0;
  static constexpr int kDense = 1;
  static constexpr int kRoot = 2;

  std::vector<TopNode> nodes;
  Buffer<Vertex> node_of;  ///< By local vertex.

  /// For each of the `chosen` nodes, its local vertices in the range [first, end).
  [[nodiscard]] VertexSets members(const std::vector<int>& chosen, Vertex first, Vertex end) const;
  [[nodiscard]] std::vector<int> nodes_in(TopNode::State state) const;
  /// The cost, in visits, of one pass over the piece of each `chosen` node.
  [[nodiscard]] std::vector<double> visits(const std::vector<int>& chosen) const;
  /// Returns `node` if it is `other` or a descendant of `other`, and otherwise their lowest common ancestor.
  [[nodiscard]] int lift_to_path_of(int node, int other) const;

  /// Whether the tree is a valid dissection: the nodes of any two neighbours lie on one path to the root.
  [[nodiscard]] bool separates(const GraphView& rows) const;
};

}  // namespace terrace::detail
