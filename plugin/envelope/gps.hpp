#pragma once

#include "envelope/layout.hpp"

namespace terrace::detail {

/// Levels of a connected graph in which no edge skips a level. Unlike a rooted structure, the first
/// level may hold many vertices.
struct MergedLevels {
  Buffer<Vertex> level;  ///< By vertex.
  Vertex count = 0;
  Vertex first_vertex = 0;  ///< The endpoint in level 0.
  Weight width = 0;         ///< The weight of the heaviest level.
};

/// Step 2 of Gibbs, Poole and Stockmeyer: merges the two level structures to reduce their width.
MergedLevels merge_levels(const GraphView& graph, const Endpoints& ends);

/// Step 3: numbers the levels in turn, each in the manner of Cuthill and McKee.
/// The rows of the graph must be sorted by degree. The bandwidth ignores weights.
Layout number_levels(const GraphView& graph, const MergedLevels& levels);

}  // namespace terrace::detail
