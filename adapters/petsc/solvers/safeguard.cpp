#include "petsc/solvers/safeguard.hpp"

#include "petsc/diagonal_survey.hpp"
#include "petsc/local_ordering.hpp"
#include "petsc/matched_ordering.hpp"
#include "petsc/solvers/backward_error.hpp"
#include "petsc/solvers/builtin.hpp"
#include "petsc/solvers/factor_calls.hpp"
#include "petsc/solvers/notices.hpp"
#include "petsc/solvers/refined_solves.hpp"
#include "terrace/detail/factor_check.hpp"

namespace terrace::adapters {
namespace {

constexpr detail::ErrorLimits kLimits(PETSC_MACHINE_EPSILON);
constexpr const char* kRemedy = "a solver that pivots, such as -pc_factor_mat_solver_type mumps";

/// Attached to a factor whose numeric operation we have replaced.
struct Safeguard {
  static constexpr const char* kName = "TerraceSafeguard";
  Analysis analysis;  ///< Its objects and its prefix are renewed before each use.
  Factorization own_factor = nullptr;
  bool has_our_order = true;
  bool refines = false;  ///< No order was accurate enough, so the solves under ours are refined.
  MatrixVersion analysed{};
  double tolerance = kLimits.sound;
};

PetscErrorCode factor_and_check(Mat factor, Mat matrix, const MatFactorInfo* settings);

/// Holds back the error that a failed factorisation would raise, until nothing is left to try.
class FailureTruce {
 public:
  explicit FailureTruce(Mat matrix) : matrix_(matrix), raises_(raises_on_failure(matrix)) {
    static_cast<void>(MatSetErrorIfFailure(matrix, PETSC_FALSE));
  }
  FailureTruce(const FailureTruce&) = delete;
  FailureTruce& operator=(const FailureTruce&) = delete;
  ~FailureTruce() { static_cast<void>(MatSetErrorIfFailure(matrix_, raises_ ? PETSC_TRUE : PETSC_FALSE)); }

 private:
  Mat matrix_;
  bool raises_;
};

bool has_failed(Mat factor) {
  MatFactorError failure = MAT_FACTOR_NOERROR;
  static_cast<void>(MatFactorGetError(factor, &failure));
  return failure != MAT_FACTOR_NOERROR;
}

/// The factorisations of one matrix, in one factor object.
class Attempts {
 public:
  Attempts(const Safeguard& state, Mat factor, Mat matrix, const MatFactorInfo* settings)
      : state_(state),
        route_(*Attached<WatchedFactor>::find(factor)->route),
        factor_(factor),
        matrix_(matrix) {
    state_.analysis.settings = settings;
  }

  /// An analysis that fails under our order is repeated without it.
  PetscErrorCode analyse(Analysis& analysis, bool with_our_order) {
    if (with_our_order) {
      const FailureTruce truce(matrix_);
      PetscCall(route_.analyse(analysis));
    } else {
      PetscCall(analysis.run_without_us());
    }
    note_analysis(with_our_order);
    if (!has_failed(factor_)) return attach();
    if (!with_our_order) return kSuccess;
    PetscCall(say_no_effect(analysis.audience, analysis.type,
                            std::string(route_.package) + "'s analysis failed under it"));
    return analyse_anew(false);
  }

  PetscErrorCode factor() {
    {
      const FailureTruce truce(matrix_);
      PetscCall(factor_as_analysed());
      if (error_ <= state_.tolerance) return kSuccess;
      PetscCall(try_other_orders());
    }
    // Only the package can raise its own error.
    if (has_failed(factor_) && raises_on_failure(matrix_)) PetscCall(factor_anew(state_.has_our_order));
    return attach();
  }

 private:
  PetscErrorCode try_other_orders() {
    const bool began_with_ours = state_.has_our_order;
    double own_error = error_;
    // Where the values have changed since the analysis, other rows may have to wait.
    if (!began_with_ours || (route_.wants_constraints_placed && state_.analysed != version_of(matrix_)))
      PetscCall(factor_anew(true));
    double our_error = error_;
    bool holds_best = true;
    if (our_error > state_.tolerance) PetscCall(try_other_rows(our_error, holds_best));
    if (our_error <= state_.tolerance) {
      if (began_with_ours) return kSuccess;
      return say_once(
          state_.analysis.audience,
          state_.analysis.type + std::string(" is used after all, because the solver's own ordering failed"));
    }
    if (began_with_ours) {
      PetscCall(factor_anew(false));
      own_error = error_;
    }
    // If both are useless, the user gets just what there would be without us, a report of failure included.
    const bool keeps_ours = our_error <= kLimits.usable && our_error <= own_error;
    if (keeps_ours != state_.has_our_order || (keeps_ours && !holds_best)) PetscCall(factor_anew(keeps_ours));
    if (keeps_ours && &route_ == &built_in_route && !std::exchange(state_.refines, true))
      PetscCall(measure());
    // The next factorisations are likely to be as good as this one, and need not be compared again.
    if (std::isfinite(error_))
      state_.tolerance = std::max(kLimits.sound, detail::ErrorLimits::kMargin * error_);
    return report();
  }

  /// Matches the rows if they were not, and the other way round. The better choice stays for the next time.
  PetscErrorCode try_other_rows(double& best_error, bool& is_better) {
    Analysis& analysis = state_.analysis;
    if (&route_ != &built_in_route || !takes_matched_rows(matrix_, analysis.factor_type) ||
        analysis.moves_columns)
      return kSuccess;
    const OrderMark* mark = Attached<OrderMark>::find(matrix_);
    bool would_move = false;
    if (mark != nullptr && mark->may_be_matched) PetscCall(find_whether_rows_would_move(matrix_, would_move));
    if (!would_move) return kSuccess;
    const std::optional<bool> before = std::exchange(analysis.matches_rows, !mark->is_matched);
    PetscCall(factor_anew(true));
    is_better = error_ < best_error;
    best_error = std::min(best_error, error_);
    if (!is_better) analysis.matches_rows = before;
    return kSuccess;
  }

  [[nodiscard]] PetscErrorCode report() const {
    const Analysis& analysis = state_.analysis;
    const std::string type = analysis.type;
    if (route_.check == Check::Status) {
      if (has_failed(factor_)) return kSuccess;  // It says why itself, as it would without us.
      return say_no_effect(
          analysis.audience, analysis.type,
          route_.package + std::string(" failed under it, and started again with its own ordering"));
    }
    if (error_ > detail::ErrorLimits::kMargin * kLimits.sound) {
      return say_once(analysis.audience,
                      "the factor is inaccurate or singular, under " + type +
                          " and under the solver's own ordering. If the matrix is regular, use " + kRemedy);
    }
    if (state_.has_our_order) return kSuccess;
    return say_no_effect(
        analysis.audience, analysis.type,
        std::string("the factor was inaccurate under it, and was made again under the solver's own "
                    "ordering. To save that, use ") +
            kRemedy);
  }

  PetscErrorCode factor_as_analysed() {
    MatFactorInfo settings = *state_.analysis.settings;
    // PETSc's limit for a pivot is absolute, and would refuse the very entries that were matched.
    const OrderMark* mark = Attached<OrderMark>::find(matrix_);
    if (state_.has_our_order && mark != nullptr && settings.shifttype == PetscReal{MAT_SHIFT_NONE})
      settings.zeropivot *= static_cast<PetscReal>(mark->least_pivot);
    if (!has_failed(factor_) || !is_renewed_) PetscCall(state_.own_factor(factor_, matrix_, &settings));
    return measure();
  }

  PetscErrorCode measure() {
    error_ = has_failed(factor_) ? HUGE_VAL : 0;
    if (error_ > 0 || route_.check == Check::Status) return kSuccess;
    if (state_.refines && state_.has_our_order)
      PetscCall(refine_solves(factor_, state_.analysis.factor_type, matrix_));
    if (!diagonal_) PetscCall(tally_diagonal(matrix_, diagonal_.emplace()));
    return diagonal_->is_strong() ? kSuccess : measure_backward_error(factor_, matrix_, error_);
  }

  PetscErrorCode factor_anew(bool with_our_order) {
    PetscCall(analyse_anew(with_our_order));
    return factor_as_analysed();
  }

  /// No package analyses a factor twice, so a new one takes its place, at the same address.
  PetscErrorCode analyse_anew(bool with_our_order) {
    Analysis analysis = state_.analysis;
    Owned<Mat> fresh;
    PetscCall(MatGetFactor(matrix_, route_.package, analysis.factor_type, fresh.place()));
    PetscCall(MatGetOptionsPrefix(factor_, &analysis.prefix));
    PetscCall(MatSetOptionsPrefix(fresh, analysis.prefix));
    PetscCall(FactorCalls::of(factor_).repeat_on(fresh));
    Mat replacement = fresh.release();
    PetscCall(MatHeaderReplace(factor_, &replacement));
    PetscCall(MatGetOptionsPrefix(factor_, &analysis.prefix));
    if (analysis.prefix == nullptr) analysis.prefix = "";
    analysis.matrix = matrix_;
    analysis.factor = factor_;
    analysis.watched = Attached<WatchedFactor>::find(factor_);
    PetscCall(with_our_order ? analysis.run_with_new_order() : analysis.run_without_us());
    note_analysis(with_our_order);
    is_renewed_ = true;
    return kSuccess;
  }

  void note_analysis(bool with_our_order) {
    const Factorization method = methods_of(factor_, state_.analysis.factor_type).factor;
    if (method != factor_and_check) state_.own_factor = method;
    state_.has_our_order = with_our_order;
    state_.analysed = version_of(matrix_);
  }

  PetscErrorCode attach() {
    Safeguard* attached = nullptr;
    PetscCall(Attached<Safeguard>::create(factor_, attached));
    *attached = state_;
    methods_of(factor_, state_.analysis.factor_type).factor = factor_and_check;
    return kSuccess;
  }

  Safeguard state_;
  const Route& route_;
  Mat factor_;
  Mat matrix_;
  bool is_renewed_ = false;
  std::optional<detail::DiagonalTally> diagonal_;
  double error_ = 0;  ///< Of the last factorisation; infinite if it reported a failure.
};

PetscErrorCode factor_and_check(Mat factor, Mat matrix, const MatFactorInfo* settings) {
  const ViewingPause pause;
  return Attempts(*Attached<Safeguard>::find(factor), factor, matrix, settings).factor();
}

PetscErrorCode find_moved_columns(Analysis& analysis) {
  const OrderMark* mark = Attached<OrderMark>::find(analysis.rows);
  if (mark != nullptr && mark->is_matched) return kSuccess;
  if (analysis.rows == analysis.columns || !analysis.watched->route->takes_local_order) return kSuccess;
  PetscBool are_equal = PETSC_TRUE;
  PetscCall(ISEqualUnsorted(analysis.rows, analysis.columns, &are_equal));
  analysis.moves_columns = are_equal == PETSC_FALSE;
  return kSuccess;
}

}  // namespace

PetscErrorCode analyse_with_safeguard(Analysis& analysis, bool with_our_order) {
  if (!is_direct(analysis.factor_type)) return analysis.watched->route->analyse(analysis);
  PetscCall(find_moved_columns(analysis));
  const Safeguard* earlier = Attached<Safeguard>::find(analysis.factor);
  const Safeguard state{analysis, earlier == nullptr ? nullptr : earlier->own_factor};
  return Attempts(state, analysis.factor, analysis.matrix, analysis.settings)
      .analyse(analysis, with_our_order);
}

}  // namespace terrace::adapters
