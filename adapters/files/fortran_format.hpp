#pragma once

#include "files/text.hpp"

namespace terrace::files {

/// A Fortran format for numbers, such as (16I5), (1P3D24.15), (1X,8I9) or (4(E20.12,1X)).
struct FortranFormat {
  struct Field {
    std::size_t start;
    std::size_t end;
    int decimals;  ///< Digits after the point, where a number is written without one.
    int scale;     ///< The P factor, which shrinks a number written without an exponent.
  };
  using Line = std::vector<Field>;

  Line first_line;
  Line later_lines;  ///< They start again at the last group in parentheses.
  bool is_integer = true;

  /// Errors are blamed on the current line of `lines`.
  static FortranFormat parse(std::string_view text, const Lines& lines);
};

std::string without_spaces(std::string_view text);

}  // namespace terrace::files
