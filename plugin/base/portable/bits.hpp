#pragma once

#include <cstdint>

namespace terrace::detail {

constexpr int kWordBits = 64;

#if defined(__GNUC__) && !defined(TERRACE_PLAIN_CXX)
/// The place of the lowest bit that is set; there must be one.
inline int lowest_bit(std::uint64_t word) {
  return __builtin_ctzll(word);
}

inline int highest_bit(std::uint64_t word) {
  return kWordBits - 1 - __builtin_clzll(word);
}

/// A hint that `address` will soon be read.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
}
#else
inline int highest_bit(std::uint64_t word) {
  int place = 0;
  for (int step = kWordBits / 2; step > 0; step /= 2) place += (word >> (place + step)) != 0 ? step : 0;
  return place;
}

inline int lowest_bit(std::uint64_t word) {
  return highest_bit(word & (~word + 1));
}

inline void prefetch(const void* /*address*/) {}
#endif

template <class Visit>
void for_each_bit(std::uint64_t word, const Visit& visit) {
  for (; word != 0; word &= word - 1) visit(lowest_bit(word));
}

}  // namespace terrace::detail
