#pragma once

#include <cstdint>

namespace terrace::detail {

/// The flops of a supernode with `width` columns and `below` rows under its diagonal block: the sum of (below
/// + k)^2 for k = 1 .. width.
inline double supernode_flops(double width, double below) {
  return width * below * (below + width + 1) + width * (width + 1) * (2 * width + 1) / 6;
}

inline std::int64_t supernode_nonzeros(std::int64_t width, std::int64_t below) {
  return width * below + width * (width + 1) / 2;
}

}  // namespace terrace::detail
