#pragma once

#include <cstdint>
#include <string_view>

namespace terrace::files {

/// Throws InputError unless each element of a version 5 MAT-file holds what it claims, and all unpack to at
/// most `most_bytes`. matio believes those claims.
void check_matlab_layout(std::string_view bytes, std::uint64_t most_bytes);

}  // namespace terrace::files
