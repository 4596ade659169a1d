// The graphs of Lagrange finite elements of any degree.
#pragma once

#include "test_support/graphs.hpp"

namespace terrace::testing {

/// Triangles or tetrahedra that fill a square or a cube with `cells` to a side. A random sixth of them then
/// have an edge halved, which makes the mesh irregular.
Graph simplex_elements(int dimension, int degree, Vertex cells, Random& random);

/// A cube of bricks.
Graph brick_elements(int degree, Vertex cells);

}  // namespace terrace::testing
