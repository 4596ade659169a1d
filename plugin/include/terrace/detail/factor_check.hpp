// What the adapters share in checking a factor. It is no part of the public interface.
#pragma once

#include <algorithm>
#include <cstdint>

namespace terrace::detail {

/// What the check of a factor makes of its backward error, at a given precision.
struct ErrorLimits {
  /// How far the error may differ between right-hand sides.
  static constexpr double kMargin = 10;

  double sound;   ///< Up to this, no other order is tried. It is 1e-11 in double precision.
  double usable;  ///< Beyond this, a reported failure is the better result.

  explicit constexpr ErrorLimits(double epsilon)
      : sound(std::min(5e4 * epsilon, 1e-4)), usable(std::min(5e8 * epsilon, 1e-2)) {}
};

/// The entries of the solution with which a factor is checked: irregular, and between -1 and 1.
inline double probe_entry(std::int64_t row) {
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15ULL;
  const auto place = static_cast<std::uint64_t>(row) + 1;
  return static_cast<double>(place * place * place * kGoldenRatio) * 0x1p-63 - 1;
}

/// What a row's residual is measured against: the matrix's norm, unless that would hide a far smaller row.
inline double residual_scale(double norm, double row_size) {
  constexpr double kSlack = 1e4;
  return row_size == 0 ? norm : std::min(norm, kSlack * row_size);
}

}  // namespace terrace::detail
