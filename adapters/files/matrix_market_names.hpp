#pragma once

#include <array>
#include <string_view>

namespace terrace::files {

/// The banner's words, in the order of Field and of Symmetry.
constexpr std::array<std::string_view, 4> kFieldNames{"pattern", "integer", "real", "complex"};
constexpr std::array<std::string_view, 4> kSymmetryNames{"general", "symmetric", "skew-symmetric",
                                                         "hermitian"};

}  // namespace terrace::files
