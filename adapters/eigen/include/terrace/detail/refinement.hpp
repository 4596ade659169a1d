// Iterative refinement, which makes up for pivots that were chosen for little fill.
#pragma once

#include <Eigen/SparseCore>
#include <complex>
#include <limits>

namespace terrace::detail {

/// Solves with a matrix or an expression, to which it refers.
template <class Matrix>
class Refinement {
  using Scalar = typename Matrix::Scalar;
  using Real = typename Matrix::RealScalar;
  using WideReal = std::common_type_t<Real, double>;
  using Wide = std::conditional_t<Eigen::NumTraits<Scalar>::IsComplex, std::complex<WideReal>, WideReal>;
  using Sizes = Eigen::Matrix<WideReal, Eigen::Dynamic, 1>;

 public:
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

  /// Backward errors, in units of rounding. Partial pivoting gives about the first.
  static constexpr double kGoodError = 8;
  static constexpr double kTolerableError = 32;

  struct Result {
    Vector solution;
    double error = HUGE_VAL;
    int corrections = 0;
  };

  explicit Refinement(const Matrix& matrix) : matrix_(matrix) {
    const auto sizes = matrix.cwiseAbs().template cast<WideReal>();
    row_sizes_ = sizes * Sizes::Ones(matrix.cols());
    column_sizes_ = sizes.transpose() * row_sizes_.cwiseInverse();
    balanced_row_sizes_ = sizes * column_sizes_.cwiseInverse();
  }

  template <class Solve>
  [[nodiscard]] Result refined(const Solve& solve, const Vector& right_side) const {
    constexpr int kMostSteps = 8;
    Vector solution = solve(right_side);
    Result best{solution};
    for (int step = 0; step < kMostSteps; ++step) {
      const Vector residual =
          (right_side.template cast<Wide>() - matrix_.template cast<Wide>() * solution.template cast<Wide>())
              .template cast<Scalar>();
      const double error = error_of(solution, residual);
      const bool has_stalled = 2 * error >= best.error;
      if (error < best.error) best = {solution, error, step};
      if (best.error <= kGoodError || has_stalled) break;
      solution += solve(residual);
    }
    return best;
  }

 private:
  /// That of the worst row, both as the columns are scaled and once they are balanced.
  [[nodiscard]] double error_of(const Vector& solution, const Vector& residual) const {
    constexpr WideReal kBalancingSlack = 16;  // What partial pivoting may lose in the second measure.
    constexpr WideReal kTiny = std::numeric_limits<WideReal>::min();
    if (!residual.allFinite()) return HUGE_VAL;
    const Sizes sizes = solution.cwiseAbs().template cast<WideReal>();
    const Sizes misses = residual.cwiseAbs().template cast<WideReal>();
    const WideReal plain = misses.cwiseQuotient(row_sizes_).maxCoeff() / (sizes.maxCoeff() + kTiny);
    const WideReal balanced = misses.cwiseQuotient(balanced_row_sizes_).maxCoeff() /
                              (sizes.cwiseProduct(column_sizes_).maxCoeff() + kTiny);
    return static_cast<double>(std::max(plain, balanced / kBalancingSlack) /
                               std::numeric_limits<Real>::epsilon());
  }

  const Matrix& matrix_;
  Sizes row_sizes_;
  Sizes column_sizes_;
  Sizes balanced_row_sizes_;
};

}  // namespace terrace::detail
