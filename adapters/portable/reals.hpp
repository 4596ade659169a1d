#pragma once

#include <charconv>
#include <cmath>

#ifndef __cpp_lib_to_chars
#include <fast_float/fast_float.h>

#include <algorithm>
#endif

namespace terrace::portable {

/// std::from_chars, which libc++ lacks for doubles.
inline std::from_chars_result read_real(const char* first, const char* last, double& value) {
#ifdef __cpp_lib_to_chars
  return std::from_chars(first, last, value);
#else
  double read = 0;
  const auto [end, error] = fast_float::from_chars(first, last, read);
  if (error != std::errc()) return {end, error};
  // Older releases of fast_float round to infinity or to 0 without a word.
  if (std::isinf(read) || read == 0) {
    const char* exponent = std::find_if(first, end, [](char byte) { return byte == 'e' || byte == 'E'; });
    if (std::any_of(first, exponent, [](char byte) { return byte >= '1' && byte <= '9'; }))
      return {end, std::errc::result_out_of_range};
  }
  value = read;
  return {end, error};
#endif
}

}  // namespace terrace::portable
