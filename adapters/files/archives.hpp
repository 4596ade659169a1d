#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace terrace::files {

struct Member {
  std::string name;
  std::string bytes;
};

/// Unpacks gzip, bzip2, xz and zstd data, in memory; anything else comes back as it is. Throws InputError.
std::string decompressed(std::string bytes, std::uint64_t most_bytes);

/// Tar or zip.
bool is_archive(std::string_view bytes);

/// Its regular files, which together may hold `most_bytes`. Throws InputError.
std::vector<Member> members_of(std::string_view archive, std::uint64_t most_bytes);

}  // namespace terrace::files
