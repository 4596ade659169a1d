#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace terrace::detail {

constexpr int kVectorBytes = 16;

#if defined(__GNUC__) && !defined(TERRACE_PLAIN_CXX)
/// Bytes that are compared side by side. GCC and Clang map this to the baseline vector unit of
/// any processor.
using ByteVector [[gnu::vector_size(kVectorBytes)]] = std::uint8_t;

inline ByteVector larger(ByteVector one, ByteVector other) {
  return one > other ? one : other;
}
#else
/// The same in standard C++. Defining TERRACE_PLAIN_CXX chooses it on any compiler.
struct ByteVector {
  std::array<std::uint8_t, kVectorBytes> bytes;
};

inline ByteVector larger(ByteVector one, const ByteVector& other) {
  for (int lane = 0; lane < kVectorBytes; ++lane)
    one.bytes[lane] = std::max(one.bytes[lane], other.bytes[lane]);
  return one;
}
#endif

}  // namespace terrace::detail
