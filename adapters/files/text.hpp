#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/input_error.hpp"

namespace terrace::files {

/// Turns text as it was saved into UTF-8 whose lines end in LF or CRLF: reads UTF-16, drops a byte-order
/// mark and makes no-break spaces plain ones. Throws InputError for binary data.
std::string decoded(std::string bytes);

std::string lowercase(std::string_view text);

/// Like quote(), but whole and with its letters beyond ASCII, so that it can be typed back.
std::string quote_name(std::string_view name);

constexpr bool is_space(char byte) {
  return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

constexpr bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

std::string_view trimmed(std::string_view text);

/// Takes the next word off the front of `text`; empty at its end.
inline std::string_view take_word(std::string_view& text) {
  std::size_t first = 0;
  while (first < text.size() && is_space(text[first])) ++first;
  std::size_t end = first;
  while (end < text.size() && !is_space(text[end])) ++end;
  const std::string_view word(text.data() + first, end - first);
  text.remove_prefix(end);
  return word;
}

std::vector<std::string_view> words_of(std::string_view text);

/// A whole word as a number. Reals may have Fortran's D exponent, and integers may be written as reals.
std::optional<double> to_real(std::string_view word);
std::optional<std::int64_t> to_integer(std::string_view word);

/// Walks through the lines of a text and blames errors on the current one.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text), lacks_newline_(!text.empty() && text.back() != '\n') {}

  std::optional<std::string_view> next();
  /// The next line that is neither blank nor starts with one of `comment_marks`.
  std::optional<std::string_view> next_with_content(std::string_view comment_marks = "");

  [[nodiscard]] std::int64_t number() const { return number_; }
  [[nodiscard]] std::int64_t bytes_left() const { return static_cast<std::int64_t>(rest_.size()); }
  /// Whether the current line is the last and has no line end.
  [[nodiscard]] bool ends_without_newline() const { return rest_.empty() && lacks_newline_; }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(number_, cause); }

  /// `word` as a number, or an error that calls it `what`.
  [[nodiscard]] std::int64_t count(std::string_view word, const char* what) const;
  [[nodiscard]] double real(std::string_view word, const char* what) const;

 private:
  [[noreturn]] void fail_number(std::string_view word, const char* what, const char* expected) const;

  std::string_view rest_;
  bool lacks_newline_;
  std::int64_t number_ = 0;
};

}  // namespace terrace::files
