#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// Of the results that PETSc or Eigen can be given, the quickest in all; of near ties, that with the fewest
/// flops.
const Result& recommended(const Comparison& comparison);

struct Advice {
  std::vector<std::string> sentences;
  std::string petsc_options;  ///< Empty if PETSc does not offer the ordering; likewise for Eigen.
  std::string eigen_type;
};

Advice advise(const Comparison& comparison, Preset preset);

}  // namespace terrace::compare
