#pragma once

#include "dissection/effort.hpp"

namespace terrace::detail {

/// level_nd with the effort spelled out instead of taken from the preset.
Permutation level_nd_with(const Graph& graph, const DissectionEffort& effort, const Options& options);

}  // namespace terrace::detail
