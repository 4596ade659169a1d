#include "files/matlab_layout.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>

#include "files/bytes.hpp"
#include "files/input_error.hpp"

namespace terrace::files {
namespace {

constexpr std::size_t kHeaderBytes = 128;
constexpr std::size_t kTagBytes = 8;
constexpr std::uint64_t kMatrixType = 14;
constexpr std::uint64_t kCompressedType = 15;
constexpr std::uint64_t kSparseClass = 5;
/// The last class, and the only one without dimensions.
constexpr std::uint64_t kOpaqueClass = 17;
constexpr int kDeepest = 32;

[[noreturn]] void fail() {
  throw InputError("the MAT-file is truncated or corrupt");
}

class Checker {
 public:
  Checker(bool is_big_endian, std::uint64_t most_bytes)
      : is_big_endian_(is_big_endian), most_bytes_(most_bytes) {}

  void check_elements(std::string_view bytes, int depth) {
    if (depth > kDeepest) fail();
    while (!bytes.empty()) {
      const auto [type, data] = take_element(bytes);
      if (type == kCompressedType && depth > 0) fail();
      if (type == kCompressedType) check_elements(inflated(data), 1);
      if (type == kMatrixType && !data.empty()) check_matrix(data, depth);
    }
  }

 private:
  [[nodiscard]] std::uint64_t word(std::string_view bytes, std::size_t index) const {
    if (bytes.size() < 4 * index + 4) fail();
    return unsigned_of(bytes.substr(4 * index, 4), is_big_endian_);
  }

  std::pair<std::uint64_t, std::string_view> take_element(std::string_view& bytes) const {
    const std::uint64_t first = word(bytes, 0);
    const std::uint64_t second = word(bytes, 1);
    const bool is_small = first >> 16U != 0;  // Then its data stand in the tag.
    const std::uint64_t length = is_small ? first >> 16U : second;
    if (length > (is_small ? 4 : bytes.size() - kTagBytes)) fail();
    const std::string_view data = bytes.substr(is_small ? 4 : kTagBytes, length);
    const std::uint64_t padded =
        first == kCompressedType ? length : (length + kTagBytes - 1) / kTagBytes * kTagBytes;
    bytes.remove_prefix(std::min<std::uint64_t>(bytes.size(), kTagBytes + (is_small ? 0 : padded)));
    return {first & 0xFFFFU, data};
  }

  /// Every item of an array takes a byte or more.
  void check_matrix(std::string_view bytes, int depth) {
    const std::uint64_t kind = word(take_element(bytes).second, 0) & 0xFFU;
    if (kind > kOpaqueClass) fail();
    if (kind == kOpaqueClass) return check_elements(bytes, depth + 1);
    const std::string_view sides = take_element(bytes).second;
    double count = 1;
    for (std::size_t index = 0; index < sides.size() / 4; ++index)
      count *= static_cast<double>(word(sides, index));
    if (sides.size() < kTagBytes || (kind != kSparseClass && count > static_cast<double>(bytes.size())))
      fail();
    check_elements(bytes, depth + 1);
  }

  std::string inflated(std::string_view packed) {
    z_stream stream{};
    if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = static_cast<uInt>(packed.size());
    std::string plain;
    std::string chunk(std::size_t{1} << 14U, '\0');
    for (int status = Z_OK; status != Z_STREAM_END;) {
      stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
      stream.avail_out = static_cast<uInt>(chunk.size());
      status = inflate(&stream, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) fail();
      check_size(unpacked_ += chunk.size() - stream.avail_out, most_bytes_);
      plain.append(chunk.data(), chunk.size() - stream.avail_out);
    }
    return plain;
  }

  bool is_big_endian_;
  std::uint64_t most_bytes_;
  std::uint64_t unpacked_ = 0;
};

}  // namespace

void check_matlab_layout(std::string_view bytes, std::uint64_t most_bytes) {
  if (bytes.size() < kHeaderBytes) fail();
  Checker(bytes[kHeaderBytes - 2] == 'M', most_bytes).check_elements(bytes.substr(kHeaderBytes), 0);
}

}  // namespace terrace::files
