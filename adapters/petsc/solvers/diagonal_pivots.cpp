#include "petsc/solvers/diagonal_pivots.hpp"

#include <cmath>

#include "petsc/diagonal_survey.hpp"

namespace terrace::adapters {
namespace {

/// Twice MUMPS's threshold for a pivot, because entries grow as the elimination goes on.
constexpr double kPivotThreshold = 0.02;
/// Above this share of the rows, pivots leave the diagonal too often for our order to pay.
constexpr double kMostStrandedRows = 0.05;

PetscErrorCode invert_diagonal(Mat matrix, PetscReal power, Owned<Vec>& result) {
  PetscCall(MatCreateVecs(matrix, nullptr, result.place()));
  PetscCall(MatGetDiagonal(matrix, result));
  PetscCall(VecAbs(result));
  return VecPow(result, -power);
}

/// Whether no entry exceeds 1 once row i is divided by d_i^power and column j by d_j^(1 - power).
PetscErrorCode is_bounded_when_scaled(Mat matrix, PetscReal power, bool& is_bounded) {
  constexpr PetscReal kRounding = 1e-6;
  Owned<Vec> left;
  Owned<Vec> right;
  Owned<Mat> scaled;
  PetscReal largest = 0;
  PetscCall(invert_diagonal(matrix, power, left));
  PetscCall(invert_diagonal(matrix, 1 - power, right));
  PetscCall(MatDuplicate(matrix, MAT_COPY_VALUES, scaled.place()));
  PetscCall(MatDiagonalScale(scaled, left, right));
  PetscCall(MatGetRowMaxAbs(scaled, left, nullptr));
  PetscCall(VecNorm(left, NORM_INFINITY, &largest));
  is_bounded = largest <= 1 + kRounding;
  return kSuccess;
}

Vertex count_stranded_rows(const StoredRows& rows, bool is_triangle) {
  const auto for_each_size = [&](const auto& visit) {
    rows.for_each_entry([&](Vertex row, Vertex column, std::size_t entry) {
      visit(row, column, std::abs(signed_modulus(rows.values[entry])));
      if (is_triangle) visit(column, row, std::abs(signed_modulus(rows.values[entry])));
    });
  };
  std::vector<double> least_pivot(rows.size());
  for_each_size([&](Vertex row, Vertex /*column*/, double size) {
    least_pivot[row] = std::max(least_pivot[row], kPivotThreshold * size);
  });
  std::vector<bool> is_sound(rows.size());
  for_each_size([&](Vertex row, Vertex column, double size) {
    if (row == column) is_sound[row] = size > least_pivot[row];
  });
  std::vector<bool> is_stranded(rows.size(), true);
  for_each_size([&](Vertex row, Vertex column, double size) {
    if (is_sound[column] && size > least_pivot[row]) is_stranded[row] = false;
  });
  return static_cast<Vertex>(std::count(is_stranded.begin(), is_stranded.end(), true));
}

}  // namespace

PetscErrorCode needs_row_exchanges(Mat matrix, bool& is_needed) {
  detail::DiagonalTally diagonal;
  ReadableMatrix readable;
  StoredRows rows;
  is_needed = false;
  PetscCall(tally_diagonal(matrix, diagonal));
  if (diagonal.zero + diagonal.outweighed == 0) return kSuccess;
  PetscCall(readable.open(matrix));
  PetscCall(rows.read(readable, true));
  return raise(attempt([&] {
    is_needed = count_stranded_rows(rows, type_has(matrix, "sbaij")) > kMostStrandedRows * rows.size();
  }));
}

PetscErrorCode has_heaviest_diagonal(Mat matrix, bool& is_heaviest) {
  detail::DiagonalTally diagonal;
  PetscCall(tally_diagonal(matrix, diagonal));
  is_heaviest = false;
  for (const PetscReal power : {0.5, 1.0, 0.0}) {
    if (!is_heaviest && diagonal.zero == 0) PetscCall(is_bounded_when_scaled(matrix, power, is_heaviest));
  }
  return kSuccess;
}

PetscErrorCode measure_symmetry(Mat matrix, double& share) {
  ReadableMatrix readable;
  StoredRows rows;
  PetscCall(readable.open(matrix));
  PetscCall(rows.read(readable, false));
  return raise(attempt([&] {
    Offset off_diagonal = 0;
    rows.for_each_entry(
        [&](Vertex row, Vertex column, std::size_t /*entry*/) { off_diagonal += int{row != column}; });
    const auto pairs = static_cast<double>(off_diagonal - rows.graph().edge_count());
    share = off_diagonal == 0 ? 1 : 2 * pairs / static_cast<double>(off_diagonal);
  }));
}

}  // namespace terrace::adapters
