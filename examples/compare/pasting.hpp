// What a user types to get the solver and the ordering that were measured.
#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// Each is the name of an interface, and a complete line for it.
using PastedLines = std::vector<std::pair<std::string, std::string>>;

/// Empty if the solver that was measured cannot be told to use this ordering.
PastedLines lines_to_paste(const Comparison& comparison, const Result& result);
PastedLines lines_to_paste(const Comparison& comparison, const LuResult& result);

/// As options spell it.
std::string name_of(Preset preset);

}  // namespace terrace::compare
