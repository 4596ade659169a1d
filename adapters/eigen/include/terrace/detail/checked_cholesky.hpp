#pragma once

#include <Eigen/SparseCholesky>

#include "terrace/detail/checked_system.hpp"

namespace terrace::detail {

template <template <class, int, class> class Solver, class Matrix, int Part, class Ordering>
using UncheckedCholesky =
    Solver<Matrix, Part, SwitchableOrdering<Ordering, Eigen::AMDOrdering<typename Matrix::StorageIndex>>>;

// NOLINTBEGIN(readability-identifier-naming): Eigen's names

/// Implements SimplicialLLT and SimplicialLDLT for our orderings, and adds the check of the factor.
template <template <class, int, class> class Solver, class Matrix, int Part, class Ordering>
class CheckedCholesky : public UncheckedCholesky<Solver, Matrix, Part, Ordering> {
  using Unchecked = UncheckedCholesky<Solver, Matrix, Part, Ordering>;
  using Real = typename Matrix::RealScalar;
  using Status = CheckedSolver::Status;
  static constexpr bool kCanCheck = kIsPlainNumber<typename Matrix::Scalar>;

 public:
  using OrderingType = Ordering;

  CheckedCholesky() = default;
  explicit CheckedCholesky(const Matrix& matrix) { factor_checked(matrix, false); }

  Solver<Matrix, Part, Ordering>& compute(const Matrix& matrix) {
    factor_checked(matrix, false);
    return static_cast<Solver<Matrix, Part, Ordering>&>(*this);
  }

  void analyzePattern(const Matrix& matrix) {
    Unchecked::analyzePattern(matrix);
    is_alone_ = false;
  }

  void factorize(const Matrix& matrix) { factor_checked(matrix, true); }

  template <class Rhs>
  [[nodiscard]] Eigen::Solve<CheckedCholesky, Rhs> solve(const Eigen::EigenBase<Rhs>& right_sides) const {
    return {*this, right_sides.derived()};
  }

  template <class Rhs, class Result>
  void _solve_impl(const Eigen::MatrixBase<Rhs>& right_sides, Eigen::MatrixBase<Result>& solutions) const {
    if (!verdict_.changes_solves()) return Unchecked::_solve_impl(right_sides, solutions);
    solutions = right_sides;
    this->m_info = Eigen::Success;  // Otherwise one failed solve would make Eigen skip all later ones.
    if constexpr (kCanCheck) this->m_info = system_of(matrix_).solve_in_place(solutions, verdict_);
  }

  template <class Rhs, class Result>
  void _solve_impl(const Eigen::SparseMatrixBase<Rhs>& right_sides,
                   Eigen::SparseMatrixBase<Result>& solutions) const {
    Eigen::internal::solve_sparse_through_dense_panels(*this, right_sides.derived(), solutions.derived());
    if (verdict_.checks_solves && !std::isfinite(std::abs(solutions.derived().sum())))
      this->m_info = Eigen::NumericalIssue;
  }

  // NOLINTEND(readability-identifier-naming)

 private:
  void factor_checked(const Matrix& matrix, bool is_analysed) {
    if constexpr (kCanCheck) {
      const CheckedSystem<Matrix> system = system_of(matrix);
      CheckedSolver solver = system.solver();
      solver.is_symmetric = true;
      solver.has_old_order = is_analysed && !is_alone_;
      solver.pivots = [&] { return pivots(); };
      solver.factor = [&](Method method) {
        if (method == Method::OtherPivots) return Status::Failed;
        const bool keeps_order =
            method == Method::OldOrder || (method == Method::Alone && is_analysed && is_alone_);
        const OrderingChoice choice(method);
        keeps_order ? Unchecked::factorize(matrix) : static_cast<void>(Unchecked::compute(matrix));
        is_alone_ = method == Method::Alone;
        return status(matrix);
      };
      verdict_ = factor_and_check(solver, verdict_);
      matrix_ = verdict_.changes_solves() ? matrix : Matrix();
    } else {
      is_analysed ? Unchecked::factorize(matrix) : static_cast<void>(Unchecked::compute(matrix));
    }
  }

  /// Some programs use a failure of L L^T to learn that a matrix is indefinite. If the factorisation also
  /// fails with a slightly larger diagonal, rounding is not the cause, and no other order need be tried.
  Status status(const Matrix& matrix) {
    if (this->m_shiftOffset != Real(0) || this->m_shiftScale != Real(1)) return Status::NotToBeChecked;
    if (this->m_info == Eigen::Success) return Status::Factored;
    if (is_alone_ || this->m_diag.size() > 0) return Status::Failed;
    this->setShift(0, 1 + std::sqrt(std::numeric_limits<Real>::epsilon())).factorize(matrix);
    this->setShift(0);
    return this->m_info == Eigen::Success ? Status::Failed : Status::NotToBeChecked;
  }

  [[nodiscard]] std::vector<double> pivots() const {
    const bool has_diagonal = this->m_diag.size() > 0;  // Otherwise L holds the roots of the pivots.
    std::vector<double> result(this->rows());
    for (Eigen::Index row = 0; row < this->rows(); ++row)
      result[row] = static_cast<double>(has_diagonal ? std::real(this->m_diag[row])
                                                     : std::norm(this->m_matrix.coeff(row, row)));
    return result;
  }

  [[nodiscard]] CheckedSystem<Matrix> system_of(const Matrix& matrix) const {
    return {matrix, Part,
            [this](const auto& right_side) { return this->Unchecked::solve(right_side).eval(); }};
  }

  bool is_alone_ = false;  ///< The present analysis uses Eigen's own ordering.
  mutable Verdict verdict_;
  Matrix matrix_;  ///< A copy of the matrix, kept only if solves are refined or checked.
};

}  // namespace terrace::detail
