#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// Flops against ordering time on logarithmic axes, as inline SVG.
std::string chart_of(const Comparison& comparison);

}  // namespace terrace::compare
