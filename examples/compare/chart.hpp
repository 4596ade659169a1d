#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// Flops against ordering time on logarithmic axes, as inline SVG.
std::string chart_of(const Comparison& comparison);

struct ChartPoint {
  std::string name;
  double time;
  double flops;
  bool is_ours;
};

/// For the axes.
struct ChartWords {
  const char* time;
  const char* flops;
};

std::string chart_of(const std::vector<ChartPoint>& points, const ChartWords& words);

}  // namespace terrace::compare
