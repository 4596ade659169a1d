#pragma once

#include "pivoting/saddle/blocks.hpp"
#include "pivoting/saddle/bodies.hpp"

namespace terrace::detail {

/// Bodies up to this size are factored to find their anchors. Larger ones are assumed to float, which takes
/// no time, and adds little to their fill.
constexpr Vertex kMostTrialRows = 1500;
/// The unknowns of a mesh node follow each other, so anchors are taken in runs of this many rows.
constexpr Vertex kRun = 3;
/// Three nodes fix a solid unless they are in line. More make that unlikely, and each adds a little fill.
constexpr Vertex kMostRuns = 8;

/// Among how many of a body's last rows its runs of anchors are spread: about one cut through a plane mesh,
/// and several lines of nodes in a solid.
inline Vertex anchor_window(Vertex rows, double mean_degree, Vertex runs) {
  constexpr double kPlaneDegree = 16;
  return static_cast<Vertex>(std::sqrt(rows) * mean_degree / kPlaneDegree) + runs * kRun;
}

/// The last pivots of a floating body would be rounding noise. So a few of its rows, the anchors, wait until
/// its supports have been eliminated. They are the "fixing nodes" of FETI methods: without them, the body is
/// regular.
struct Anchors {
  VertexSets of_body;
  VertexFlags is_anchor;  ///< By row.
  /// The constraints that have a pivot without the anchors, as the multiplier for a mean value has, and so do
  /// not wait for them.
  VertexFlags is_exempt;
};

/// A block becomes an anchor as a whole.
Anchors find_anchors(const ValuedGraph& matrix, VertexSpan tiers, const Bodies& bodies, const Blocks& blocks);

}  // namespace terrace::detail
