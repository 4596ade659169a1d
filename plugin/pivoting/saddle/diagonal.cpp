#include "pivoting/saddle/diagonal.hpp"

#include <array>

namespace terrace::detail {
namespace {

/// The diagonal entry of each own row, and the size of its largest entry.
struct RowExtremes {
  std::vector<double> diagonal;
  std::vector<double> largest;

  explicit RowExtremes(const MatrixRows& matrix) : diagonal(matrix.size), largest(matrix.size) {
    matrix.for_each_entry([&](Vertex row, Vertex column, double value) {
      if (row == column) diagonal[row] += value;
      largest[row] = std::max(largest[row], std::abs(value));
    });
  }
};

}  // namespace

DiagonalSurvey survey_diagonal(const MatrixRows& matrix) {
  constexpr double kRounding = 1e-6;  // Enough for single precision.
  RowExtremes rows(matrix);
  std::vector<double>& diagonal = rows.diagonal;
  enum { kPositive, kNegative, kZero, kOverRow, kOverColumn, kGrowth, kRowGrowth, kCount };
  std::array<double, kCount> largest{};
  const auto note = [&](int which, double value) { largest[which] = std::max(largest[which], value); };
  for (Vertex row = 0; row < matrix.size; ++row) {
    note(diagonal[row] > 0 ? kPositive : diagonal[row] < 0 ? kNegative : kZero, 1);
    note(kOverRow, rows.largest[row] / std::abs(diagonal[row]));
  }
  matrix.take_largest(largest.data(), kCount);
  if (largest[kZero] == 0 && largest[kOverRow] > 1) {
    std::vector<double> growths(matrix.size);
    matrix.append_ghosts(diagonal);
    matrix.for_each_entry([&](Vertex row, Vertex column, double value) {
      const double factor = growth(value, diagonal[row], diagonal[column]);
      note(kOverColumn, std::abs(value / diagonal[column]));
      note(kGrowth, factor);
      if (factor > 1 && std::abs(value) > std::abs(diagonal[row])) note(kRowGrowth, growths[row] += factor);
    });
    matrix.take_largest(largest.data(), kCount);
  }
  const double least_bound = std::min({largest[kOverRow], largest[kOverColumn], largest[kGrowth]});
  return {largest[kPositive] > 0, largest[kNegative] > 0, largest[kZero] > 0 ? HUGE_VAL : largest[kRowGrowth],
          largest[kZero] == 0 && least_bound <= 1 + kRounding};
}

bool needs_row_exchanges(const MatrixRows& matrix) {
  /// Twice MUMPS's threshold for a pivot, because entries grow as the elimination goes on.
  constexpr double kPivotThreshold = 0.02;
  /// Above this share of the rows, pivots leave the diagonal too often for our order to pay.
  constexpr double kMostStrandedRows = 0.05;
  if (survey_diagonal(matrix).growth == 0) return false;
  const RowExtremes rows(matrix);
  const auto passes = [&](double value, Vertex row) {
    return std::abs(value) > kPivotThreshold * rows.largest[row];
  };
  std::vector<bool> is_stranded(matrix.size, true);
  matrix.for_each_entry([&](Vertex row, Vertex column, double value) {
    if (passes(rows.diagonal[column], column) && passes(value, row)) is_stranded[row] = false;
  });
  return static_cast<double>(std::count(is_stranded.begin(), is_stranded.end(), true)) >
         kMostStrandedRows * matrix.size;
}

}  // namespace terrace::detail
