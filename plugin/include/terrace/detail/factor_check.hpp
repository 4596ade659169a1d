// The check of a factor, which PETSc, Eigen and Python share. docs/safeguards.md explains it. It is no part
// of the public interface.
#pragma once

#include "terrace/detail/matrix_rows.hpp"

namespace terrace::detail {

/// The ways to factor a matrix, in the order in which they are tried.
enum class Method {
  OldOrder,     ///< Under the order that we made for earlier values.
  NewOrder,     ///< Under our order for these values.
  OtherPivots,  ///< The same with the solver's other way to choose pivot rows, if it has one.
  Alone,        ///< Exactly as the solver would without Terrace.
};

/// What is known of one factor.
struct Accuracy {
  /// The backward error after refinement. It is 0 after a proof, and infinite if the factorisation failed.
  double error = HUGE_VAL;
  double unrefined_error = error;
  int refinement_steps = 0;  ///< The steps that each solve needs to reach that error.
  bool is_singular = false;  ///< To working precision. The errors are then those of a system with a solution.
};

/// How the last matrix of a solver was factored, and what its solves must do.
struct Verdict {
  Method method = Method::NewOrder;
  Accuracy accuracy;
  int rejections_in_a_row =
      0;  ///< How many matrices in a row, up to this one, had a factor that was not accepted.
  bool checks_solves = false;         ///< Each solve must pass has_small_residual, or else report a failure.
  bool is_accurate_unrefined = true;  ///< L and U are of use by themselves, without refinement.
  double largest_right_side = 0;      ///< The largest scaled right-hand side among the checked solves.

  [[nodiscard]] bool changes_solves() const { return checks_solves || accuracy.refinement_steps > 0; }
};

/// A vector of any scalar type, on the rows of this process.
using Numbers = std::vector<std::complex<double>>;

/// A direct solver with its matrix, as an adapter shows them to the check. All calls are collective.
struct CheckedSolver {
  enum class Status { Failed, Factored, NotToBeChecked };

  MatrixRows matrix;
  double epsilon = 0;  ///< The machine epsilon of the solver's scalar type.
  std::function<void(Numbers&)> multiply;
  std::function<void(Numbers&)> solve;
  /// Replaces the solver's factor. A method that the solver lacks counts as failed.
  std::function<Status(Method)> factor = {};
  /// Returns the pivots, or nothing unless all are from the diagonal, on one process, and can be read.
  std::function<std::vector<double>()> pivots = [] { return std::vector<double>(); };
  bool is_symmetric = false;      ///< The solver computes L D L^H.
  bool relaxes_pivoting = false;  ///< Our factor accepts smaller pivots than the solver alone would.
  bool has_old_order = false;
  bool starts_alone = false;  ///< The solver's own ordering is tried first, and ours is only the fallback.
};

/// Factors by one method after another until next_method says to stop. The solver then holds the factor that
/// the result describes. `previous` is the result for this solver's last matrix.
Verdict factor_and_check(const CheckedSolver& solver, const Verdict& previous);

/// Whether `residual` is small enough for a solve with a singular matrix to count as a success. Collective.
bool has_small_residual(const MatrixRows& matrix, double epsilon, const Numbers& right_side,
                        const Numbers& residual, Verdict& verdict);

}  // namespace terrace::detail
