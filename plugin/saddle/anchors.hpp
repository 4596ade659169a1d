#pragma once

#include "saddle/blocks.hpp"
#include "saddle/bodies.hpp"

namespace terrace::detail {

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
