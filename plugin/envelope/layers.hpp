#pragma once

#include "envelope/layout.hpp"

namespace terrace::detail {

/// Finds one face of a brick-shaped mesh whose vertices also touch diagonally. The levels from a corner are
/// shells of three faces, but the last level from the middle of a face is the opposite face.
VertexList find_face(const GraphView& graph, const LevelStructure& from_corner);

/// Numbers a connected graph level by level from `face`, which is already ordered. Each level copies the
/// order of the one before, whereas Cuthill-McKee would shear the order a little more at each level.
Layout stack_layers(const GraphView& graph, VertexSpan face);

}  // namespace terrace::detail
