#pragma once

#include "dissection/piece.hpp"
#include "distributed/graph_share.hpp"
#include "policy/plans.hpp"
#include "separator/bisector.hpp"

namespace terrace::detail {

/// A piece at the top of the dissection. Once it is cut, it keeps only its separator.
struct TopNode {
  enum class State { Open, Whole, Cut };

  State state = State::Open;
  PieceSize size;
  std::int64_t weight = 0;
  Ancestry ancestry;
  Vertex source = kNoVertex;  ///< Of the search that it inherits, as a global number.
};

/// An open piece, as one rank sees it while it is being cut.
struct OpenPiece {
  int node;
  Vertex size;  ///< On all ranks.
  Span<Vertex> own;
  VertexSpan ghosts;
  CutEffort effort;
  /// Own vertices of small loose components. They are in neither `own` nor `size`, and go to the black side.
  VertexSpan unreached = {};
  std::vector<Vertex> sources = {};  ///< Their global numbers.
  std::vector<Extent> extents = {};
  CutSize cut = {};  ///< Its separator is empty if the piece fell apart by itself.
};
using OpenPieces = std::vector<OpenPiece>;

/// The top of the dissection, which is the same on every rank, and the places of this rank's vertices in it.
///
/// While it is being cut, each arc from a piece to a separator is a loop instead, so that one search or sweep
/// serves all pieces at once and needs no test to stay inside each.
class TopTree {
 public:
  /// Children come after their parents. The first node holds Options::last, and the second the dense rows.
  static constexpr int kLast = 0;
  static constexpr int kDense = 1;
  static constexpr int kRoot = 2;

  /// `first_nodes` puts each own vertex in one of those three. Collective, as are split and measure.
  TopTree(GraphShare& graph, Buffer<Vertex> first_nodes);

  /// Gives each piece two children, by the `sides` of its own vertices.
  void split(const OpenPieces& pieces, Buffer<Side>& sides);
  /// Gives the graph its arcs back.
  void close();

  /// The own vertices and the ghosts of the nodes in some state, with those nodes.
  struct Selection {
    std::vector<int> nodes;
    VertexSets own;
    VertexSets ghosts;
  };
  [[nodiscard]] Selection select(TopNode::State state) const;

  std::vector<TopNode> nodes;
  Buffer<Vertex> node_of;  ///< By local vertex.
  Buffer<float> halo;      ///< By own vertex; see Piece::halo.

 private:
  struct Arc {
    Offset place;
    Vertex target;
  };

  void detach(const Buffer<Side>& sides);
  void measure(int first_node);

  GraphShare& graph_;
  Buffer<Arc> detached_;
};

}  // namespace terrace::detail
