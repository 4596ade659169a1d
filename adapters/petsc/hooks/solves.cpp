#include "petsc/hooks/hooks.hpp"
#include "petsc/ordering/stored_rows.hpp"

namespace terrace::adapters {
namespace {

void permute(const Factor& factor, Vec from, Vec to, ScatterMode direction) {
  check(VecScatterBegin(factor.analysis.scatter, from, to, INSERT_VALUES, direction));
  check(VecScatterEnd(factor.analysis.scatter, from, to, INSERT_VALUES, direction));
}

/// Calls visit(column of `source`, column of `target`), which may change the second.
template <class Visit>
void for_each_column(Mat source, Mat target, const Visit& visit) {
  for (PetscInt column = 0; column < result_of<PetscInt>(MatGetSize, source, nullptr); ++column) {
    auto* from = result_of<Vec>(MatDenseGetColumnVecRead, source, column);
    auto* to = result_of<Vec>(MatDenseGetColumnVec, target, column);
    visit(from, to);
    check(MatDenseRestoreColumnVec(target, column, &to));
    check(MatDenseRestoreColumnVecRead(source, column, &from));
  }
}

void solve_once(const Factor& factor, bool is_transposed, Vec right_side, Vec solution) {
  const Solve own = factor.own.solve[is_transposed ? 1 : 0];
  if (factor.analysis.order == nullptr) return check(own(factor.handle, right_side, solution));
  const auto& [given, found] = factor.analysis.permuted;
  permute(factor, right_side, given, SCATTER_FORWARD);
  check(own(factor.handle, given, found));
  permute(factor, found, solution, SCATTER_REVERSE);
}

/// Clears the preconditioner's failure after a solve. PETSc would keep it, and fail the next solve too.
PetscErrorCode forget_failed_solve(PC preconditioner, KSP /*solver*/, Vec /*right_side*/, Vec /*solution*/) {
  Mat factor = nullptr;
  MatFactorError failure = MAT_FACTOR_NOERROR;
  PetscCall(PCFactorGetMatrix(preconditioner, &factor));
  PetscCall(MatFactorGetError(factor, &failure));
  return failure == MAT_FACTOR_NOERROR ? PCSetFailedReason(preconditioner, PC_NOERROR) : kSuccess;
}

/// Refines a solution. If the residual is checked and too large, reports that as PETSc reports a solve with a
/// failed factor.
void finish(Factor& factor, bool is_transposed, Vec right_side, Vec solution) {
  Vec residual = factor.work[0];
  const auto find_residual = [&] {
    check((is_transposed ? MatMultTranspose : MatMult)(factor.matrix, solution, residual));
    check(VecAYPX(residual, -1, right_side));
  };
  for (int step = 0; step < factor.verdict.accuracy.refinement_steps; ++step) {
    find_residual();
    solve_once(factor, is_transposed, residual, factor.work[1]);
    check(VecAXPY(solution, 1, factor.work[1]));
  }
  if (!factor.verdict.checks_solves) return;
  find_residual();
  Owned<Mat> matrix(static_cast<Mat>(factor.matrix));
  if (is_transposed) check(MatTranspose(factor.matrix, MAT_INITIAL_MATRIX, matrix.place()));
  if (has_small_residual(rows_of(matrix), PETSC_MACHINE_EPSILON, numbers_of(right_side), numbers_of(residual),
                         factor.verdict))
    return;
  check(VecSet(solution, static_cast<PetscReal>(HUGE_VAL)));
  if (const std::shared_ptr<_p_PC> preconditioner = factor.preconditioner.lock()) {
    check(PCSetFailedReason(preconditioner.get(), PC_FACTOR_NUMERIC_ZEROPIVOT));
    methods_of(preconditioner.get()).after_solve = forget_failed_solve;
  }
}

}  // namespace

detail::Numbers numbers_of(Vec vector) {
  detail::Numbers numbers(result_of<PetscInt>(VecGetLocalSize, vector));
  const auto* values = result_of<const PetscScalar*>(VecGetArrayRead, vector);
  std::transform(values, values + numbers.size(), numbers.begin(), as_complex);
  check(VecRestoreArrayRead(vector, &values));
  return numbers;
}

void solve(Factor& factor, bool is_transposed, Vec right_side, Vec solution) {
  solve_once(factor, is_transposed, right_side, solution);
  if (factor.matrix != nullptr) finish(factor, is_transposed, right_side, solution);
}

void solve(Factor& factor, bool is_transposed, Mat right_sides, Mat solutions) {
  const SolveColumns own = factor.own.solve_columns[is_transposed ? 1 : 0];
  if (!type_has(right_sides, "dense")) return check(own(factor.handle, right_sides, solutions));
  if (factor.analysis.order == nullptr) {
    check(own(factor.handle, right_sides, solutions));
  } else {
    const auto pause = pause_viewing();
    Owned<Mat> given;
    Owned<Mat> found;
    check(MatDuplicate(right_sides, MAT_DO_NOT_COPY_VALUES, given.place()));
    check(MatDuplicate(solutions, MAT_DO_NOT_COPY_VALUES, found.place()));
    for_each_column(right_sides, given,
                    [&](Vec from, Vec to) { permute(factor, from, to, SCATTER_FORWARD); });
    check(own(factor.handle, given, found));
    for_each_column(found, solutions, [&](Vec from, Vec to) { permute(factor, from, to, SCATTER_REVERSE); });
  }
  if (factor.matrix != nullptr)
    for_each_column(right_sides, solutions,
                    [&](Vec side, Vec solution) { finish(factor, is_transposed, side, solution); });
}

}  // namespace terrace::adapters
