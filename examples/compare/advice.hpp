#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// The result with the fewest flops that PETSc or Eigen can be given; of near ties, the quickest to order.
const Result& recommended(const Comparison& comparison);

struct Advice {
  std::vector<std::string> sentences;
  std::string petsc_options;  ///< Empty if PETSc does not offer the ordering; likewise for Eigen.
  std::string eigen_type;
};

Advice advise(const Comparison& comparison, Preset preset);

}  // namespace terrace::compare
