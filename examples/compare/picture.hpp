#pragma once

#include <string>

#include "compare/patterns.hpp"

namespace terrace::compare {

/// A PNG as a data: address, one pixel for each bin of a matrix of `rows` rows. Fuller bins are darker;
/// those of the top separators are orange and the others blue.
std::string picture_of(const BinnedPattern& pattern, Vertex rows);

}  // namespace terrace::compare
