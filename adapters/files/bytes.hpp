#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace terrace::files {

/// Throws InputError above the limit.
void check_size(std::uint64_t bytes, std::uint64_t most_bytes);

/// The contents of a file, or of standard input for "-". Throws InputError, also above `most_bytes`.
std::string read_bytes(const std::string& path, std::uint64_t most_bytes);

/// Unpacks gzip data; anything else comes back as it is.
std::string gunzipped(std::string bytes, std::uint64_t most_bytes);

inline bool starts_with(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

/// Of up to 8 bytes.
inline std::uint64_t unsigned_of(std::string_view bytes, bool is_big_endian) {
  std::uint64_t value = 0;
  for (std::size_t place = 0; place < bytes.size(); ++place)
    value = value << 8U | static_cast<unsigned char>(bytes[is_big_endian ? place : bytes.size() - 1 - place]);
  return value;
}

}  // namespace terrace::files
