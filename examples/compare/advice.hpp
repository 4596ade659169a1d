#pragma once

#include "compare/pasting.hpp"

namespace terrace::compare {

/// Of the results that the solver can be told to use, the quickest in all; of near ties, that with the fewest
/// flops. It has failed only if all have.
const Result& recommended(const Comparison& comparison);

/// The same among the LU factorisations; null if none has succeeded.
const LuResult* recommended_lu(const Comparison& comparison);

struct Advice {
  std::vector<std::string> sentences;
  PastedLines lines = {};
};

Advice advise(const Comparison& comparison);

}  // namespace terrace::compare
