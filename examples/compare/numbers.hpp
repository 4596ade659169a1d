#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace terrace::compare {

inline std::string formatted(const char* format, int precision, double value) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), format, precision, value);
  return text.data();
}

inline std::string fixed(double value, int decimals) {
  return formatted("%.*f", decimals, value);
}

inline std::string scientific(double value, int digits = 3) {
  return formatted("%.*e", digits - 1, value);
}

/// Rounded to `digits`, with an exponent only if it is very large or small.
inline std::string significant(double value, int digits = 3) {
  constexpr int kLongest = 6;
  return formatted("%.*g", kLongest, std::strtod(scientific(value, digits).c_str(), nullptr));
}

}  // namespace terrace::compare
