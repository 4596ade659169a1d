#pragma once

#include <string>

#include "test_support/saddle.hpp"

namespace terrace::testing {

struct SaddleMixture {
  ValuedMatrix matrix;
  Vertex block_size = 1;
  std::string recipe;
};

/// A regular symmetric matrix of floating solids, flows and control problems with their multipliers, scaled
/// and numbered at random. `seed` decides the pattern, in which a zero diagonal entry is stored. With
/// `variant` it decides the values: which solids float, and whether the multipliers' diagonal is zero.
SaddleMixture saddle_mixture(int seed, int variant, Vertex rows_of_a_part);

}  // namespace terrace::testing
