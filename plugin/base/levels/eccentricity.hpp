#pragma once

#include "base/levels/level_structure.hpp"

namespace terrace::detail {

/// Decides whether any vertex of a set has an eccentricity above a limit, with as few searches as possible.
/// The triangle inequality rules most vertices out, only one of those with the same neighbours is tested, and
/// the rest are searched from 64 at a time.
class EccentricityOracle {
 public:
  EccentricityOracle(const GraphView& graph, double arc_budget);

  /// Tightens the bounds with a search that has been made anyway.
  void learn(const LevelStructure& levels);

  /// One of `candidates` whose eccentricity exceeds `limit`; kNoVertex if none, or if the budget is spent.
  Vertex find_more_eccentric(VertexSpan candidates, Vertex limit);

 private:
  void drop_bounded(VertexList& candidates, Vertex limit) const;
  void drop_indistinguishable(VertexList& candidates) const;
  Vertex most_central(const VertexList& candidates, bool near_candidates) const;
  Vertex search_together(VertexSpan sources, Vertex limit);

  GraphView graph_;
  double arcs_left_;
  Buffer<Offset> upper_;  ///< Bounds on the eccentricities, by vertex.
  Buffer<Offset> lower_;
  Buffer<std::uint8_t> searched_;
};

}  // namespace terrace::detail
