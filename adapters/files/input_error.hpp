#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace terrace::files {

/// A fault in a file. Whoever knows the file's name puts it in front.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
  InputError(std::int64_t line, const std::string& cause)
      : std::runtime_error("line " + std::to_string(line) + ": " + cause) {}
};

/// A sound file that holds something else, such as a vector.
class NoMatrix : public InputError {
 public:
  using InputError::InputError;
};

/// Nothing in the file looks like any format.
class UnknownFormat : public NoMatrix {
 public:
  using NoMatrix::NoMatrix;
};

class TooManyBytes : public InputError {
 public:
  using InputError::InputError;
};

/// A piece of a file in quotes, cut short and with unprintable bytes replaced, fit for a message.
inline std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  std::string result = "'";
  for (const char byte : text.substr(0, kLongest)) result += byte >= ' ' && byte <= '~' ? byte : '?';
  return result + (text.size() > kLongest ? "...'" : "'");
}

}  // namespace terrace::files
