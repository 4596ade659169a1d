#pragma once

#include <cstdint>
#include <string>

namespace terrace::files {

/// The contents of a file, or of standard input for "-". Throws InputError, also above `most_bytes`.
std::string read_bytes(const std::string& path, std::uint64_t most_bytes);

/// Unpacks gzip data; anything else comes back as it is.
std::string gunzipped(std::string bytes, std::uint64_t most_bytes);

}  // namespace terrace::files
