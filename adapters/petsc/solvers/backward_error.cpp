#include "petsc/solvers/backward_error.hpp"

#include "petsc/objects.hpp"
#include "terrace/detail/factor_check.hpp"

namespace terrace::adapters {
namespace {

PetscErrorCode set_to_probe(Vec vector) {
  PetscInt first = 0;
  PetscInt end = 0;
  PetscScalar* values = nullptr;
  PetscCall(VecGetOwnershipRange(vector, &first, &end));
  PetscCall(VecGetArrayWrite(vector, &values));
  for (PetscInt row = first; row < end; ++row)
    values[row - first] = static_cast<PetscReal>(detail::probe_entry(row));
  return VecRestoreArrayWrite(vector, &values);
}

/// Divides each row's residual by the matrix's norm, or by less if the row is far smaller than others.
PetscErrorCode scale_residual(Mat matrix, Vec residual, Vec scratch) {
  PetscReal norm = 0;
  PetscInt rows = 0;
  PetscScalar* scales = nullptr;
  PetscCall(MatNorm(matrix, NORM_INFINITY, &norm));
  PetscCall(MatGetRowMaxAbs(matrix, scratch, nullptr));
  PetscCall(VecGetLocalSize(scratch, &rows));
  PetscCall(VecGetArray(scratch, &scales));
  for (PetscInt row = 0; row < rows; ++row)
    scales[row] = static_cast<PetscReal>(detail::residual_scale(norm, PetscAbsScalar(scales[row])));
  PetscCall(VecRestoreArray(scratch, &scales));
  return VecPointwiseDivide(residual, residual, scratch);
}

}  // namespace

PetscErrorCode measure_backward_error(Mat factor, Mat matrix, double& error) {
  Owned<Vec> solution;
  Owned<Vec> right_side;
  Owned<Vec> residual;
  PetscReal solution_size = 0;
  PetscReal residual_size = 0;
  PetscReal sum = 0;
  PetscCall(MatCreateVecs(matrix, solution.place(), right_side.place()));
  PetscCall(VecDuplicate(right_side, residual.place()));
  PetscCall(set_to_probe(solution));
  PetscCall(MatMult(matrix, solution, right_side));
  PetscCall(MatSolve(factor, right_side, solution));
  // A maximum can overlook an entry that is not a number, but a sum cannot.
  PetscCall(VecNorm(solution, NORM_1, &sum));
  error = HUGE_VAL;
  if (PetscIsInfOrNanReal(sum)) return kSuccess;
  PetscCall(MatMult(matrix, solution, residual));
  PetscCall(VecAXPY(residual, -1, right_side));
  PetscCall(scale_residual(matrix, residual, right_side));
  PetscCall(VecNorm(solution, NORM_INFINITY, &solution_size));
  PetscCall(VecNorm(residual, NORM_INFINITY, &residual_size));
  error = residual_size == 0 ? 0 : static_cast<double>(residual_size / solution_size);
  return kSuccess;
}

}  // namespace terrace::adapters
