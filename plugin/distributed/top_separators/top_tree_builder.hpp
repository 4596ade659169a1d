#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "distributed/top_separators/top_tree.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/separator/sweep.hpp"

namespace terrace::detail {

/// An open piece, as one rank sees it while it is being cut.
struct OpenPiece {
  int node;
  Vertex size;  ///< The number of vertices on all ranks together.
  Span<Vertex> own;
  VertexSpan ghosts;
  CutEffort effort;
  /// Own vertices of small disconnected components. They are in neither `own` nor `size`, and go to the black
  /// side.
  VertexSpan unreached = {};
  std::vector<Vertex> sources = {};  ///< The global numbers of the sources of its searches.
  std::vector<Extent> extents = {};
  CutSize cut = {};            ///< The separator is empty if the piece is disconnected.
  double coarsening_gain = 0;  ///< See CutFacts.
};
using OpenPieces = std::vector<OpenPiece>;

/// A top tree that is still being cut. Until close(), each arc from a piece to a separator is replaced by a
/// self-loop, so that one search or sweep serves all pieces at once and needs no test to stay inside a piece.
class TopTreeBuilder : public TopTree {
 public:
  /// `first_nodes` assigns each own vertex to kLast, kDense or kRoot. Collective, as is split().
  TopTreeBuilder(DistributedGraph& graph, Buffer<Vertex> first_nodes);

  /// Gives each piece two children, by the `sides` of its own vertices.
  void split(const OpenPieces& pieces, Buffer<Side>& sides);
  /// Restores the arcs of the graph, and marks the pieces that are still open as Whole.
  TopTree close();

  Buffer<float> boundary;  ///< By own vertex; see Piece::boundary.

 private:
  struct Arc {
    Offset place;
    Vertex target;
  };

  void detach(const Buffer<Side>& sides);
  void measure(int first_node);

  DistributedGraph& graph_;
  Buffer<Arc> detached_;
};

}  // namespace terrace::detail
