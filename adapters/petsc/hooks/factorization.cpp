// The numeric factorisation. The core's check decides what to try, and this file carries that out.
#include "petsc/hooks/hooks.hpp"
#include "petsc/ordering/stored_rows.hpp"

namespace terrace::adapters {
namespace {

using detail::Method;
using Status = detail::CheckedSolver::Status;

PetscScalar as_scalar(std::complex<double> number) {
#ifdef PETSC_USE_COMPLEX
  return {static_cast<PetscReal>(number.real()), static_cast<PetscReal>(number.imag())};
#else
  return static_cast<PetscReal>(number.real());
#endif
}

/// The attempts to factor one matrix, all of which use the same Factor.
class Attempts {
 public:
  Attempts(Factor& factor, Mat matrix, const MatFactorInfo* settings)
      : factor_(factor),
        package_(*factor.package),
        problem_{matrix, factor.type, prefix_of(factor.handle), &factor},
        settings_(settings) {}

  void run() {
    Mat matrix = problem_.matrix;
    const Owned<Mat> rows = is_symmetric(factor_.type) ? with_both_triangles(matrix) : readable(matrix);
    factor_.matrix = {};
    if (factor_.work[0] == nullptr)
      check(MatCreateVecs(matrix, factor_.work[0].place(), factor_.work[1].place()));
    detail::CheckedSolver solver{rows_of(rows),
                                 PETSC_MACHINE_EPSILON,
                                 [&](detail::Numbers& vector) { apply(MatMult, rows, vector); },
                                 [&](detail::Numbers& vector) { apply(MatSolve, factor_.handle, vector); },
                                 [&](Method method) { return try_to_factor(method); },
                                 [&] { return pivots(); }};
    // With complex scalars, PETSc's Cholesky is L D L^T, whose pivots prove nothing.
    solver.is_symmetric = is_symmetric(factor_.type) && sizeof(PetscScalar) == sizeof(PetscReal);
    solver.starts_alone = factor_.analysis.starts_alone;
    solver.has_old_order = !factor_.analysis.is_alone && !factor_.analysis.has_failed && is_stale();
    {
      const auto postponed = postpone_errors(matrix);
      factor_.verdict = detail::factor_and_check(solver, factor_.verdict);
    }
    // Errors were suppressed above. If the user would have got one, factor again so that the package raises
    // it.
    if (factor_.analysis.has_failed && (has_raised_ || raises_on_failure(matrix))) factor(Method::Alone);
    // PETSc alone would have refused this matrix for its missing diagonal entries, so each solve is checked.
    if (factor_.analysis.has_added_diagonal && !factor_.analysis.has_failed)
      factor_.verdict.checks_solves = true;
    if (factor_.verdict.changes_solves()) check(MatDuplicate(rows, MAT_COPY_VALUES, factor_.matrix.place()));
    report(solver.starts_alone);
  }

 private:
  /// CHOLMOD always raises an error for a bad pivot, which is turned into Status::Failed here. Errors are not
  /// caught if the matrix is on several ranks, because some of them might fail and others not.
  Status try_to_factor(Method method) {
    if (rank_count(ranks_of(problem_.matrix)) > 1) return factor(method);
    check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
    const AtExit pop(PetscPopErrorHandler);
    has_raised_ = false;
    try {
      return factor(method);
    } catch (const PetscFailure&) {
      has_raised_ = factor_.analysis.has_failed = true;
      return Status::Failed;
    }
  }

  Status factor(Method method) {
    if (!analyse_for(method)) return Status::Failed;
    replace_methods(factor_, true);
    if (!factor_.analysis.has_failed) package_.factor(factor_, problem_.matrix, *settings_);
    replace_methods(factor_, true);
    if ((factor_.analysis.has_failed = has_failed(factor_))) return Status::Failed;
    // Skip the check if a small matrix was left to a solver that pivots. Such a solver reports its own
    // failures, and the check's extra solve would cost too much.
    const bool is_trusted = method == Method::Alone && factor_.is_fallback && package_.does_pivoting;
    return is_trusted || package_.is_inexact(problem_, *settings_) ? Status::NotToBeChecked
                                                                   : Status::Factored;
  }

  [[nodiscard]] SolverTraits traits() const {
    return package_.traits(problem_, factor_.preconditioner.lock().get());
  }

  /// Whether the values have changed since the order was made, and the order depends on them.
  [[nodiscard]] bool is_stale() const {
    return !traits().does_pivoting && factor_.analysis.matrix != version_of(problem_.matrix);
  }

  /// Returns false if the package lacks that method.
  bool analyse_for(Method method) {
    const auto& state = factor_.analysis;
    Mat matrix = problem_.matrix;
    SolverTraits traits = this->traits();
    const bool is_fresh = !state.is_alone && !is_stale() && !has_other_rows_;
    if (method == Method::OtherPivots) {
      if (traits.matching == RowMatching::Never || factor_.moves_columns || !mark_.may_be_matched ||
          !would_rows_move(matrix))
        return false;
      traits.matching = mark_.is_matched ? RowMatching::Never : RowMatching::Always;
    }
    const bool can_reuse = method == Method::Alone
                               ? state.is_alone
                               : method == Method::OldOrder || (method == Method::NewOrder && is_fresh);
    if (!can_reuse || state.has_failed) {
      const bool starts_alone = state.starts_alone;
      recreate_factor(factor_, matrix);
      factor_.analysis.starts_alone = starts_alone && method == Method::Alone;
      method == Method::Alone ? analyse_alone(factor_, matrix, settings_) : order_and_analyse(traits);
      factor_.analysis.has_failed = has_failed(factor_);
    }
    if (method == Method::NewOrder) mark_ = state.mark;
    has_other_rows_ = method == Method::OtherPivots;
    return true;
  }

  void order_and_analyse(const SolverTraits& traits) {
    IndexSets sets;
    if (package_.takes_local_order) sets = order_locally(problem_.matrix, factor_.ordering, traits);
    move_columns_again(factor_, problem_.matrix, sets);
    analyse_under_our_order(factor_, {problem_.matrix, sets.rows, sets.columns, settings_});
  }

  /// Replaces `vector` by operation(operand, vector).
  void apply(Solve operation, Mat operand, detail::Numbers& vector) const {
    const auto& [given, result] = factor_.work;
    auto* values = result_of<PetscScalar*>(VecGetArrayWrite, given);
    std::transform(vector.begin(), vector.end(), values, as_scalar);
    check(VecRestoreArrayWrite(given, &values));
    check(operation(operand, given, result));
    vector = numbers_of(result);
  }

  [[nodiscard]] std::vector<double> pivots() const {
    if (!package_.shows_pivots(factor_, problem_.matrix)) return {};
    check(MatGetDiagonal(factor_.handle, factor_.work[0]));
    std::vector<double> pivots;
    for (const std::complex<double> pivot : numbers_of(factor_.work[0]))
      pivots.push_back(detail::signed_modulus(pivot));
    return pivots;
  }

  void report(bool was_to_start_alone) const {
    const detail::Verdict& verdict = factor_.verdict;
    const std::string type = factor_.ordering;
    const std::string remedy = "a solver that pivots, such as -pc_factor_mat_solver_type mumps";
    std::string notice;
    if (verdict.method != Method::Alone) {
      if (was_to_start_alone) notice = type + " is used after all, because the solver's own ordering failed";
      if (verdict.checks_solves)
        notice =
            "the matrix is singular to working precision, so a solve that leaves a large residual will be "
            "reported as a failure";
    } else if (was_to_start_alone) {
      return;
    } else if (verdict.accuracy.is_singular || !std::isfinite(verdict.accuracy.error)) {
      notice = "the factor is inaccurate or singular, under " + type +
               " and under the solver's own ordering, which is kept";
      if (!package_.does_pivoting) notice += ". If the matrix is nonsingular, use " + remedy;
    } else {
      notice = type +
               " has no effect: the factor failed or was inaccurate under it, and was made again under the "
               "solver's own ordering";
      if (!package_.does_pivoting) notice += ". To avoid factoring twice, use " + remedy;
    }
    if (!notice.empty()) say_once(factor_.notice_ranks, notice);
  }

  Factor& factor_;
  const Package& package_;
  Problem problem_;
  const MatFactorInfo* settings_;
  OrderMark mark_;  ///< The mark of the order that Method::NewOrder gave.
  bool has_raised_ = false;
  bool has_other_rows_ = false;  ///< The present analysis is that of Method::OtherPivots.
};

}  // namespace

PetscErrorCode factor_and_check(Mat handle, Mat matrix, const MatFactorInfo* settings) {
  return with_error_code([&] {
    const auto pause = pause_viewing();
    Factor& factor = factor_of(handle);
    Attempts(factor, matrix, settings).run();
    replace_methods(factor, true);
  });
}

}  // namespace terrace::adapters
