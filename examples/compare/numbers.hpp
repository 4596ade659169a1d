#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace terrace::compare {

constexpr double kBytesPerGibibyte = 1 << 30;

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

/// Puts a comma between the thousands of a whole number, and leaves other text as it is.
inline std::string with_separators(std::string text) {
  if (text.find_first_not_of("0123456789") != std::string::npos) return text;
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

class GeometricMean {
 public:
  void add(double ratio) {
    logarithms_ += std::log(ratio);
    ++count_;
  }
  [[nodiscard]] std::string text() const {
    return count_ == 0 ? "-" : fixed(std::exp(logarithms_ / count_), 3);
  }

 private:
  double logarithms_ = 0;
  int count_ = 0;
};

}  // namespace terrace::compare
