// Patterns that change a little at every step, each time at up to 1% of the vertices.
#pragma once

#include <functional>

#include "test_support/graphs.hpp"

namespace terrace::testing {

constexpr int kSequenceSteps = 100;

/// Each call gives the next graph. New vertices come at the end.
using Sequence = std::function<Graph()>;

/// Two patches that slide over distant places of a mesh, joined vertex by vertex.
Sequence moving_contact(const Graph& mesh);
/// The edges across a surface go, from one side on.
Sequence growing_crack(const Graph& mesh);
/// Edges are bisected around a moving point.
Sequence local_refinement(const Graph& mesh);
/// A robot walks the streets of a grid, and ties each pose to the one before and to the last at the same
/// place.
Sequence pose_graph(Vertex first_size);

}  // namespace terrace::testing
