#pragma once

#include "levelnd/separator/bisection.hpp"
#include "levelnd/separator/vertex_cut.hpp"

namespace terrace::detail {

/// How much of a side's load a corridor may take.
std::int64_t most_corridor_load(const CutSize& size, Side side);

/// Improves a cut by widening its separator with the level sets around it and taking the lightest
/// separator inside that corridor. An object holds scratch space for one thread.
class FlowRefiner {
 public:
  /// The corridor reaches up to `width` times the weight of the separator into each side.
  /// Returns whether the cut got cheaper.
  bool refine(const CutGraph& graph, Bisection& cut, double width);

 private:
  void widen(const CutGraph& graph, const Bisection& cut, Side into, double width);
  void build_network(const CutGraph& graph, const Bisection& cut);
  bool adopt_if_cheaper(const CutGraph& graph, Bisection& cut, const Buffer<Side>& sides) const;

  Buffer<Vertex> local_;  ///< The place in corridor_ by vertex; kNoVertex between calls.
  VertexList corridor_;
  LocalGraph network_;
  Buffer<std::uint8_t> attachments_;
  Buffer<Side> sides_;
  VertexCutSolver solver_;
};

}  // namespace terrace::detail
