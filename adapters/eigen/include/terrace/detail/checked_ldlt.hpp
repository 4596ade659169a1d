#pragma once

#include <Eigen/SparseCholesky>
#include <limits>

#include "terrace/detail/eigen_entries.hpp"
#include "terrace/detail/factor_check.hpp"

namespace terrace::detail {

/// Eigen default-constructs its ordering, so this is how a solver on this thread asks for AMD.
inline thread_local bool wants_amd = false;

template <class Ordering>
struct OrElseAmd {
  template <class Matrix, class PermutationType>
  void operator()(const Matrix& matrix, PermutationType& permutation) const {
    if (!std::exchange(wants_amd, false)) return Ordering()(matrix, permutation);
    Eigen::AMDOrdering<typename Matrix::StorageIndex>()(matrix, permutation);
  }
};

/// SimplicialLDLT, which tests its factor by one solve unless the diagonal is strong. A bad factor is made
/// again under Eigen's default order, and info() is NumericalIssue if the better of the two is still useless.
template <class Matrix, int Part, class Ordering>
class CheckedLdlt : public Eigen::SimplicialLDLT<Matrix, Part, OrElseAmd<Ordering>> {
  using Unchecked = Eigen::SimplicialLDLT<Matrix, Part, OrElseAmd<Ordering>>;

 public:
  void analyzePattern(const Matrix& matrix) {  // NOLINT(readability-identifier-naming): Eigen's name
    Unchecked::analyzePattern(matrix);
    accepted_error_ = 0;
  }

  void factorize(const Matrix& matrix) {
    Unchecked::factorize(matrix);
    check(matrix, false);
  }

 protected:
  void compute_and_check(const Matrix& matrix) {
    Unchecked::compute(matrix);
    accepted_error_ = 0;
    check(matrix, true);
  }

 private:
  /// `is_order_fresh` says that the order was made for these very values.
  void check([[maybe_unused]] const Matrix& matrix, [[maybe_unused]] bool is_order_fresh) {
    if constexpr (kIsPlainNumber<typename Matrix::Scalar>) {
      using Real = typename Matrix::RealScalar;
      if (this->m_shiftOffset != Real(0) || this->m_shiftScale != Real(1))
        return;  // Another matrix was factored.
      constexpr ErrorLimits kLimits(static_cast<double>(std::numeric_limits<Real>::epsilon()));
      const double tolerance = std::max(kLimits.sound, ErrorLimits::kMargin * accepted_error_);
      double our_error = error_on(matrix);
      if (our_error > tolerance && !is_order_fresh) our_error = error_anew(matrix, false);
      if (our_error <= tolerance) return;
      double error = error_anew(matrix, true);
      if (our_error <= kLimits.usable && our_error < error) error = error_anew(matrix, false);
      if (error <= kLimits.usable) {
        accepted_error_ = error;
      } else {
        this->m_info = Eigen::NumericalIssue;
      }
    }
  }

  double error_anew(const Matrix& matrix, bool with_amd) {
    struct Request {
      ~Request() { wants_amd = false; }
    } const request;
    wants_amd = with_amd;
    Unchecked::compute(matrix);
    return error_on(matrix);
  }

  /// The backward error of one solve; infinite after a failure, and 0 where it need not be measured.
  [[nodiscard]] double error_on(const Matrix& matrix) const {
    using Vector = Eigen::Matrix<typename Matrix::Scalar, Eigen::Dynamic, 1>;
    if (this->m_info != Eigen::Success) return HUGE_VAL;
    const Entries entries = values_of(matrix, Part);
    if (has_strong_diagonal(checked_size(matrix.rows()), entries)) return 0;
    Vector solution(matrix.rows());
    for (Eigen::Index row = 0; row < matrix.rows(); ++row)
      solution[row] = static_cast<typename Matrix::RealScalar>(probe_entry(row));
    const Vector right_side = matrix.template selfadjointView<Part>() * solution;
    solution = this->solve(right_side);
    if (!solution.allFinite()) return HUGE_VAL;
    const Vector residual = matrix.template selfadjointView<Part>() * solution - right_side;
    Eigen::VectorXd sums = Eigen::VectorXd::Zero(matrix.rows());
    entries([&](Vertex row, Vertex column, double value) {
      sums[row] += std::abs(value);
      if (row != column) sums[column] += std::abs(value);
    });
    const double norm = sums.maxCoeff();
    double largest = 0;
    for (Eigen::Index row = 0; row < matrix.rows(); ++row)
      largest =
          std::max(largest, static_cast<double>(std::abs(residual[row])) / residual_scale(norm, sums[row]));
    return largest / static_cast<double>(solution.cwiseAbs().maxCoeff());
  }

  double accepted_error_ =
      0;  ///< That of the last comparison's winner. It need not be repeated for the like.
};

}  // namespace terrace::detail
