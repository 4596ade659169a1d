#pragma once

#include "envelope/layout.hpp"

namespace terrace::detail {

struct ResortingEffort {
  int sweeps;
  float taut_share;  ///< Edges longer than this share of the best bandwidth pull on their ends.
  float momentum;    ///< The share of its last move that a vertex repeats.
};

/// Narrows a band by sweeps in which long edges pull their ends together and the vertices are sorted again.
/// `layout` becomes the narrowest order seen, reversed if that lowers its profile.
void narrow_by_resorting(const GraphView& graph, Layout& layout, const ResortingEffort& effort);

}  // namespace terrace::detail
