#pragma once

#include <optional>

#include "graph/vertex_sets.hpp"
#include "support/random.hpp"

namespace terrace::detail {

/// Separator vertices as the parts between them see them. A segment is all those that touch the same parts.
struct Multisector {
  Vertex part_count = 0;
  VertexSets parts = {};        ///< By segment: those that it touches.
  Buffer<Weight> weights = {};  ///< By segment.
  Vertex free_count = 0;        ///< The first segments are to be eliminated, and the others are the halo.
};

struct AnnealingEffort {
  double visits = 0;       ///< To merges, each of which tries up to four rotations.
  double path_weight = 0;  ///< See AssemblyEffort.
  Random random{0};
};

struct Merges {
  Buffer<Vertex> turns;  ///< By free segment; below the number of parts.
  double flops = 0;
};

/// An order of the free segments that costs no more than that of their numbers. Nothing if the parts are too
/// few or too many.
std::optional<Merges> anneal_merges(const Multisector& multisector, const AnnealingEffort& effort);

}  // namespace terrace::detail
