#pragma once

#include <algorithm>
#include <array>

#include "files/stored_matrix.hpp"
#include "files/table.hpp"

namespace terrace::files {

/// A row, a column, and perhaps a real or complex value.
struct TripletLine {
  static constexpr std::size_t kMostFields = 4;

  std::array<std::string_view, kMostFields> fields;
  std::size_t count = 0;  ///< One more than the most if there are more.

  TripletLine() = default;
  explicit TripletLine(std::string_view line);

  void add(std::string_view field);

  [[nodiscard]] bool starts_with_indices() const {
    return count >= 2 && to_integer(fields[0]) && to_integer(fields[1]);
  }
  /// With the indices as they are written. Errors are blamed on the current line of `lines`.
  [[nodiscard]] Entry entry(const Lines& lines) const;
  [[nodiscard]] Field field() const {
    return count == 2 ? Field::Pattern : count == 3 ? Field::Real : Field::Complex;
  }
};

/// Reads `count` lines of entries that count from 1 into a matrix that has its size.
void read_counted_triplets(Lines& lines, std::int64_t count, StoredMatrix& matrix);

}  // namespace terrace::files
