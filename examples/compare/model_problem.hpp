#pragma once

#include "files/stored_matrix.hpp"

namespace terrace::compare {

/// Stiffness plus mass of trilinear cubes on an L-shaped block: `side` elements along each arm's width
/// and height, and twice as many along its length.
files::StoredMatrix model_problem(int side);

}  // namespace terrace::compare
