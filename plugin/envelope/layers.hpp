#pragma once

#include "envelope/layout.hpp"

namespace terrace::detail {

/// One whole face of a brick whose vertices also touch diagonally. Levels from a corner are shells of three
/// faces, but the last level from the middle of a face is the opposite one.
VertexList find_face(const GraphView& graph, const LevelStructure& from_corner);

/// Numbers a connected graph level by level from `face`, which is in order. Each level copies the order of
/// the one before, where Cuthill-McKee would shear it a little more each time.
Layout stack_layers(const GraphView& graph, VertexSpan face);

}  // namespace terrace::detail
