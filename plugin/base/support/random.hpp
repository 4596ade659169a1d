#pragma once

#include <cstdint>

namespace terrace::detail {

/// The SplitMix64 finaliser: every input bit affects every output bit.
constexpr std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  value = (value ^ (value >> 27U)) * 0x94D049BB133111EBULL;
  return value ^ (value >> 31U);
}

/// A generator that gives the same numbers with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() { return scramble(state_ += kGoldenRatio); }

  /// A number in 0 .. bound - 1.
  std::int32_t below(std::int32_t bound) {
    return static_cast<std::int32_t>(((next() >> 32U) * static_cast<std::uint64_t>(bound)) >> 32U);
  }

  /// An independent stream for one branch of the work, the same whenever that branch runs.
  [[nodiscard]] Random branch(std::int64_t index) const {
    return Random(scramble(state_ ^ scramble(static_cast<std::uint64_t>(index) + kGoldenRatio)));
  }

 private:
  static constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15ULL;
  std::uint64_t state_;
};

}  // namespace terrace::detail
