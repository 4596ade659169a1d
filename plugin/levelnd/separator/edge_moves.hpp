#pragma once

#include "levelnd/separator/coarsening.hpp"

namespace terrace::detail {

/// Fiduccia-Mattheyses refinement of an edge cut: `cut` has no separator vertices, and the strength of
/// its cut edges takes the place of their weight.
///
/// On a coarse graph, that strength predicts the final separator better than a separator of clusters does.
void refine_edge_cut(const CoarseLevel& level, Bisection& cut, int most_passes);

/// Turns a separator into an edge cut, by giving its vertices to the lighter side.
void dissolve_separator(const CutGraph& graph, Bisection& cut);

/// Turns an edge cut into a separator, made of the ends of the cut edges on the heavier side.
void cover_edge_cut(const CutGraph& graph, Bisection& cut);

}  // namespace terrace::detail
