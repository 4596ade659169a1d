#pragma once

#include "files/text.hpp"

namespace terrace::files {

/// A Fortran format that repeats one field, such as (16I5), (1P3D24.15) or (4(1X,E19.12)).
struct FortranFormat {
  std::size_t per_line = 1;
  std::size_t width = 0;
  int decimals = 0;  ///< Digits after the point, where a number is written without one.
  int scale = 0;     ///< The P factor, which shrinks a number written without an exponent.
  bool is_integer = false;

  /// Errors are blamed on the current line of `lines`.
  static FortranFormat parse(std::string_view text, const Lines& lines);
};

/// Reads one block of numbers, which starts on a new line.
class FortranFields {
 public:
  FortranFields(Lines& lines, const FortranFormat& format, std::int64_t count, const char* what)
      : lines_(lines), format_(format), left_(count), what_(what) {}

  std::int64_t next_count() { return lines_.count(next_field(), what_); }
  double next_real();

 private:
  std::string_view next_field();
  void split_line();
  void split_by_width(std::string_view line, std::size_t expected);

  Lines& lines_;
  FortranFormat format_;
  std::int64_t left_;
  const char* what_;
  std::vector<std::string_view> fields_;
  std::size_t next_ = 0;
  std::optional<std::size_t> shortest_exponent_;
};

}  // namespace terrace::files
