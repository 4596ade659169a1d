#pragma once

#include <optional>

#include "levelnd/policy/facts.hpp"
#include "levelnd/reduction/corners.hpp"
#include "levelnd/reduction/low_degree.hpp"
#include "levelnd/reduction/supervariables.hpp"

namespace terrace::detail {

struct CostedOrder {
  VertexList order;
  double flops = 0;
  bool is_exact = true;        ///< Otherwise `flops` is an estimate.
  Buffer<Vertex> parent = {};  ///< See EliminationTree. Empty unless the tree was computed anyway.
};

/// The part of a graph that is worth dissecting: its compressed graph, or only the corners of that, less the
/// low-degree vertices that can be eliminated at once, and with the dense rows set aside.
class ReducedGraph {
 public:
  /// The vertices in `last` are not ordered, but stay in the graph as its boundary.
  ReducedGraph(const GraphView& graph, VertexFlags last, CornerUse corners = CornerUse::Never);

  /// What is left after merging and eliminating.
  [[nodiscard]] GraphView graph() const { return reduction_ ? reduction_->remaining.view() : unreduced(); }
  /// Its vertices that must come last.
  [[nodiscard]] const VertexList& boundary() const { return boundary_; }
  [[nodiscard]] const GraphFacts& facts() const { return facts_; }
  [[nodiscard]] double eliminated_flops() const { return reduction_ ? reduction_->flops : 0; }
  /// The vertices to be ordered, listed breadth first so that neighbours lie close in memory.
  [[nodiscard]] VertexList free_vertices() const;

  /// Sets the flops of `inner`, an order of the free vertices, to the exact count for the whole reduced
  /// graph, including the rows that were set aside.
  void recount(CostedOrder& inner) const;

  /// Extends an order of the free vertices to the whole graph, with contiguous subtrees. For
  /// `flops_per_supernode`, see merge_singleton_supernodes.
  [[nodiscard]] CostedOrder expand(CostedOrder inner, double flops_per_supernode) const;

  /// Makes the supervariables and subtrees of any order of the whole graph contiguous, and counts its flops.
  [[nodiscard]] CostedOrder counted(const VertexList& order) const;

 private:
  [[nodiscard]] GraphView unreduced() const { return corners_ ? corners_->graph.view() : compressed_; }

  std::optional<CompressedGraph> supervariables_;
  GraphView compressed_;
  std::optional<Corners> corners_;
  std::optional<Reduction> reduction_;
  GraphFacts facts_;
  VertexList boundary_;
  VertexList hubs_;
  VertexList aside_;  ///< The dense rows, then the boundary.
};

}  // namespace terrace::detail
