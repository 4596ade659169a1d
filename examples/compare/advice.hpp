#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// Of the results that PETSc or Eigen can be given, the quickest in all; of near ties, that with the fewest
/// flops.
const Result& recommended(const Comparison& comparison);

/// The same among the LU factorisations, of which there must be one.
const LuResult& recommended_lu(const Comparison& comparison);

struct Advice {
  std::vector<std::string> sentences;
  /// What to type, for each of PETSc, Eigen and SciPy that offers it.
  std::vector<std::pair<std::string, std::string>> settings = {};
};

Advice advise(const Comparison& comparison, Preset preset);

}  // namespace terrace::compare
