#include "files/bytes.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "files/input_error.hpp"
#include "portable/system.hpp"

namespace terrace::files {
namespace {

constexpr std::size_t kChunk = std::size_t{1} << 16U;

[[noreturn]] void throw_system_error(const char* action) {
  throw InputError(std::string(action) + ": " + std::generic_category().message(errno));
}

bool starts_gzip(std::string_view bytes) {
  return bytes.substr(0, 2) == "\x1f\x8b";
}

}  // namespace

void check_size(std::uint64_t bytes, std::uint64_t most_bytes) {
  if (bytes > most_bytes)
    throw TooManyBytes("holds more than the limit of " + std::to_string(most_bytes) + " bytes");
}

std::string read_bytes(const std::string& path, std::uint64_t most_bytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw_system_error("cannot open");
  std::string bytes;
  if (const std::optional<std::uint64_t> size = portable::size_of(file)) {
    check_size(*size, most_bytes);
    bytes.reserve(*size + kChunk);
  }
  for (std::size_t count = kChunk; count == kChunk;) {
    const std::size_t before = bytes.size();
    bytes.resize(before + kChunk);
    count = std::fread(&bytes[before], 1, kChunk, file);
    bytes.resize(before + count);
    check_size(bytes.size(), most_bytes);
  }
  if (std::ferror(file) != 0) throw_system_error("cannot read");
  return bytes;
}

std::string gunzipped(std::string bytes, std::uint64_t most_bytes) {
  if (!starts_gzip(bytes)) return bytes;
  constexpr int kGzipOnly = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + kGzipOnly) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
  std::string_view packed = bytes;
  std::string plain;
  for (;;) {
    const std::size_t before = plain.size();
    const auto offered = static_cast<uInt>(std::min(packed.size(), kChunk));
    plain.resize(before + kChunk);
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(&plain[before]);
    stream.avail_out = kChunk;
    const int status = inflate(&stream, Z_NO_FLUSH);
    packed.remove_prefix(offered - stream.avail_in);
    plain.resize(plain.size() - stream.avail_out);
    check_size(plain.size(), most_bytes);
    if (status == Z_OK) continue;
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) {
      throw InputError(std::count(plain.begin(), plain.end(), '\n') + 1, "the gzip data are truncated");
    }
    if (status != Z_STREAM_END)
      throw InputError(std::string("the gzip data are corrupt: ") +
                       (stream.msg != nullptr ? stream.msg : "unknown cause"));
    if (packed.find_first_not_of('\0') == std::string_view::npos) return plain;
    if (!starts_gzip(packed)) throw InputError("other data follow the end of the gzip data");
    inflateReset(&stream);
  }
}

}  // namespace terrace::files
