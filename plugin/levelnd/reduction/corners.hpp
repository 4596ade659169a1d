// A vertex is dominated by a neighbour that is also adjacent to all its other neighbours. It can then be
// eliminated just before that neighbour at no cost. In a mesh of quadratic or higher elements only the
// corners are not dominated, so their far smaller graph can be dissected in place of the whole.
#pragma once

#include <optional>

#include "base/graph/graph_view.hpp"
#include "levelnd/policy/presets.hpp"

namespace terrace::detail {

struct Corners {
  VertexList vertices;  ///< The vertices that no other dominates.
  LocalGraph graph;     ///< On `vertices`, with weights that sum to about those of the whole.

  /// Turns an order of `graph` into one of `whole`, from which it was made. The last `fixed_count` corners of
  /// the order stay above their neighbours.
  [[nodiscard]] VertexList expand(const GraphView& whole, VertexSpan order, Vertex fixed_count) const;
};

/// Whether a vertex of `degree` can count as dominating its neighbours, in a graph of this size.
inline bool may_dominate(Vertex degree, Vertex vertices, Offset arcs) {
  // The vertices with one dominator are ordered by degree alone. That suits the elements around a corner, but
  // not all the neighbours of a hub.
  constexpr Offset kMostTimesMeanDegree = 16;
  return Offset{degree} * vertices <= kMostTimesMeanDegree * arcs;
}

/// Returns nothing if `use` rules the corners out for this graph. Rows must be sorted. Vertices in `last`
/// count as corners, and dominate nothing.
std::optional<Corners> find_corners(const GraphView& graph, const VertexFlags& last, CornerUse use);

}  // namespace terrace::detail
