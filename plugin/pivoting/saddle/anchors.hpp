#pragma once

#include "pivoting/saddle/blocks.hpp"
#include "pivoting/saddle/bodies.hpp"

namespace terrace::detail {

/// Bodies up to this size are factored to find their anchors. Larger ones are assumed to float, which takes
/// no time, and adds little to their fill.
constexpr Vertex kMostTrialRows = 1500;
/// The unknowns of a mesh node follow each other, so anchors are taken in runs of this many rows.
constexpr Vertex kAnchorsPerRun = 3;
/// Three nodes fix a solid unless they are in line. More make that unlikely, and each adds a little fill.
constexpr Vertex kMostRuns = 8;

/// Returns over how many of a body's last rows the runs of anchors are spread. That is about one separator of
/// a plane mesh, or several lines of nodes in a solid.
inline Vertex anchor_window(Vertex rows, double mean_degree, Vertex runs) {
  constexpr double kPlaneDegree = 16;
  return static_cast<Vertex>(std::sqrt(rows) * mean_degree / kPlaneDegree) + runs * kAnchorsPerRun;
}

/// The last pivots of a floating body would be rounding noise. So a few of its rows, the anchors, wait until
/// its supports have been eliminated. They are the "fixing nodes" of FETI methods: with the anchors removed,
/// the body's matrix is nonsingular.
struct Anchors {
  VertexSets of_body;
  VertexFlags is_anchor;  ///< By row.
  /// By row: whether it is a constraint that has a pivot without the anchors, and so does not wait for them.
  /// The multiplier for a mean value is an example.
  VertexFlags is_exempt;
};

/// If a row becomes an anchor, so do the other rows of its block that lie in the same body.
Anchors find_anchors(const ValuedGraph& matrix, VertexSpan tiers, const Bodies& bodies, const Blocks& blocks);

}  // namespace terrace::detail
