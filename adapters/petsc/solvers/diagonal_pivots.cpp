#include "petsc/solvers/diagonal_pivots.hpp"

#include <cmath>

#include "petsc/objects.hpp"
#include "petsc/stored_rows.hpp"

namespace terrace::adapters {
namespace {

/// Sets `result` to function(row, |diagonal entry|).
template <class Function>
PetscErrorCode map_diagonal(Mat matrix, Owned<Vec>& result, const Function& function) {
  PetscInt size = 0;
  PetscScalar* values = nullptr;
  PetscCall(MatCreateVecs(matrix, nullptr, result.place()));
  PetscCall(MatGetDiagonal(matrix, result));
  PetscCall(VecGetLocalSize(result, &size));
  PetscCall(VecGetArray(result, &values));
  for (PetscInt row = 0; row < size; ++row) values[row] = function(row, PetscAbsScalar(values[row]));
  return VecRestoreArray(result, &values);
}

/// Whether no entry exceeds 1 once row i is divided by d_i^power and column j by d_j^(1 - power).
PetscErrorCode is_bounded_when_scaled(Mat matrix, PetscReal power, bool& is_bounded) {
  constexpr PetscReal kRounding = 1e-6;
  const auto to_the = [](PetscReal exponent) {
    return [exponent](PetscInt /*row*/, PetscReal size) {
      return size == 0 ? 0 : PetscPowReal(size, -exponent);
    };
  };
  Owned<Vec> left;
  Owned<Vec> right;
  Owned<Mat> scaled;
  PetscReal largest = 0;
  PetscCall(map_diagonal(matrix, left, to_the(power)));
  PetscCall(map_diagonal(matrix, right, to_the(1 - power)));
  PetscCall(MatDuplicate(matrix, MAT_COPY_VALUES, scaled.place()));
  PetscCall(MatDiagonalScale(scaled, left, right));
  PetscCall(MatGetRowMaxAbs(scaled, left, nullptr));
  PetscCall(VecNorm(left, NORM_INFINITY, &largest));
  is_bounded = largest <= 1 + kRounding;
  return kSuccess;
}

}  // namespace

PetscErrorCode measure_tied_zeros(Mat matrix, double& share) {
  PetscInt rows = 0;
  PetscInt zeros = 0;
  share = 0;
  PetscCall(MatGetSize(matrix, &rows, nullptr));
  PetscCall(count_zero_diagonals(matrix, zeros));
  if (zeros == 0) return kSuccess;
  // The weights are irregular, so that a row's entries do not cancel.
  const auto weight_of_zero = [](PetscInt row, PetscReal size) {
    return size == 0 ? 2 + PetscSinReal(static_cast<PetscReal>(row)) : 0;
  };
  Owned<Vec> weights;
  Owned<Vec> sums;
  PetscInt untied = 0;
  PetscCall(map_diagonal(matrix, weights, weight_of_zero));
  PetscCall(VecDuplicate(weights, sums.place()));
  PetscCall(MatMult(matrix, weights, sums));
  PetscCall(VecPointwiseMult(sums, sums, weights));
  PetscCall(count_zeros(sums, untied));
  share = static_cast<double>(rows - untied) / static_cast<double>(rows);
  return kSuccess;
}

PetscErrorCode measure_weak_pivots(Mat matrix, double& share) {
  constexpr PetscReal kThreshold = 0.02;  // Twice MUMPS's, because entries grow as the elimination goes on.
  PetscBool is_readable = PETSC_FALSE;
  share = 0;
  PetscCall(MatHasOperation(matrix, MATOP_GET_ROW_MAX_ABS, &is_readable));
  if (is_readable == PETSC_FALSE) return kSuccess;
  Owned<Vec> largest;
  Owned<Vec> is_sound;
  const PetscScalar* values = nullptr;
  PetscCall(MatCreateVecs(matrix, nullptr, largest.place()));
  PetscCall(MatGetRowMaxAbs(matrix, largest, nullptr));
  PetscCall(VecGetArrayRead(largest, &values));
  PetscCall(map_diagonal(matrix, is_sound, [&](PetscInt row, PetscReal size) -> PetscReal {
    return size == 0 || size >= kThreshold * PetscAbsScalar(values[row]) ? 1 : 0;
  }));
  PetscCall(VecRestoreArrayRead(largest, &values));
  PetscInt rows = 0;
  PetscInt weak = 0;
  PetscCall(VecGetSize(is_sound, &rows));
  PetscCall(count_zeros(is_sound, weak));
  if (weak > 0) share = static_cast<double>(weak) / static_cast<double>(rows);
  return kSuccess;
}

PetscErrorCode has_heaviest_diagonal(Mat matrix, bool& is_heaviest) {
  is_heaviest = false;
  for (const PetscReal power : {0.5, 1.0, 0.0}) {
    if (!is_heaviest) PetscCall(is_bounded_when_scaled(matrix, power, is_heaviest));
  }
  return kSuccess;
}

PetscErrorCode measure_symmetry(Mat matrix, double& share) {
  StoredRows rows;
  PetscCall(rows.read(matrix, false));
  return raise(attempt([&] {
    Offset off_diagonal = 0;
    auto column = rows.columns.begin();
    for (Vertex row = 0; row < static_cast<Vertex>(rows.lengths.size()); column += rows.lengths[row++])
      off_diagonal += rows.lengths[row] - std::count(column, column + rows.lengths[row], row);
    const auto pairs = static_cast<double>(off_diagonal - rows.graph(1).edge_count());
    share = off_diagonal == 0 ? 1 : 2 * pairs / static_cast<double>(off_diagonal);
  }));
}

}  // namespace terrace::adapters
