// Which factor to trust. These are pure functions of what has been tried and measured.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>

#include "terrace/detail/factor_check.hpp"

namespace terrace::detail {

/// The limits for an error, at a given precision. The comments give their values in double precision.
struct ErrorLimits {
  /// How far an error may differ by chance, between right-hand sides or between orders.
  static constexpr double kMargin = 10;

  double normwise_rounding;  ///< 4e-16, which partial pivoting reaches in norm.
  double rounding;           ///< 7e-15. Less would refine the solves of most matrices.
  double pivoted;   ///< 1e-12, enough if normwise_rounding is met too. Partial pivoting often leaves more.
  double accurate;  ///< 1e-10, for solvers that do not pivot. Less would refine most indefinite systems.
  double usable;    ///< 1e-7. A factor of ours with a larger error is never kept.
  double singular;  ///< 1e-4. If refinement keeps changing a solution by this share, the matrix is singular.

  /// The check itself computes in double precision, so a smaller `epsilon` is raised to that of double.
  explicit ErrorLimits(double epsilon) {
    epsilon = std::max(epsilon, std::numeric_limits<double>::epsilon());
    normwise_rounding = 2 * epsilon;
    rounding = 32 * epsilon;
    pivoted = std::max(rounding, std::min(4.5e3 * epsilon, 1e-6));
    accurate = std::min(4.5e5 * epsilon, 1e-4);
    usable = std::min(4.5e8 * epsilon, 1e-3);
    singular = std::min(4.5e11 * epsilon, 1e-2);
  }
};

struct Attempt {
  Method method;
  Accuracy accuracy;
};

/// What is known before the first attempt. See CheckedSolver.
struct Situation {
  ErrorLimits limits;
  Verdict previous = {};
  bool has_old_order = false;
  bool starts_alone = false;
  bool is_finite = true;  ///< No entry of the matrix is infinite or NaN.
};

/// The next method to try, or nothing if the last attempt stands. If an earlier attempt has won the
/// comparison, its method is returned again, because the solver holds only the latest factor.
std::optional<Method> next_method(const Situation& situation, const std::vector<Attempt>& attempts);

Verdict verdict_on(const Situation& situation, const Attempt& last);

}  // namespace terrace::detail
