#pragma once

#include "files/fortran_format.hpp"

namespace terrace::files {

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
  const FortranFormat& format_;
  const FortranFormat::Line* layout_ = nullptr;  ///< Of the current line.
  std::int64_t left_;
  const char* what_;
  std::vector<std::string_view> fields_;
  std::size_t next_ = 0;
  std::optional<std::size_t> shortest_exponent_;
};

}  // namespace terrace::files
