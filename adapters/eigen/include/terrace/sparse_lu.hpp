#pragma once

#include <optional>

#include "terrace/detail/factor_check.hpp"
#include "terrace/detail/planned_lu.hpp"
#include "terrace/detail/refinement.hpp"

namespace terrace {

// NOLINTBEGIN(readability-identifier-naming): Eigen's names

/// Eigen::SparseLU with less fill. It matches rows to columns, scales and orders them, and refines each
/// solution until it is as accurate as partial pivoting would make it. It keeps a copy of the matrix for
/// that.
///
/// A singular matrix makes info() NumericalIssue, and one that is not square throws std::invalid_argument.
template <class Matrix, Preset Effort = Preset::Auto>
class SparseLU : public detail::PlannedLu<typename Matrix::Scalar, typename Matrix::StorageIndex> {
  using Base = detail::PlannedLu<typename Matrix::Scalar, typename Matrix::StorageIndex>;
  using Columns = typename Base::Columns;
  using Vector = typename detail::Refinement<Columns>::Vector;
  enum class Side { Plain, Transposed, Adjoint };

 public:
  using MatrixType = Matrix;
  using Scalar = typename Matrix::Scalar;
  using RealScalar = typename Matrix::RealScalar;
  static_assert(detail::kIsPlainNumber<Scalar>, "terrace::SparseLU needs floating-point or complex scalars");

  /// Solves with the transposed or the adjoint matrix.
  template <Side kSide>
  struct View {
    template <class Rhs>
    [[nodiscard]] auto solve(const Rhs& right_sides) const {
      return solver.template solve_on<kSide>(right_sides);
    }
    [[nodiscard]] Eigen::Index rows() const { return solver.rows(); }
    [[nodiscard]] Eigen::Index cols() const { return solver.cols(); }

    const SparseLU& solver;
  };

  SparseLU() = default;
  explicit SparseLU(const Matrix& matrix) { compute(matrix); }

  void compute(const Matrix& matrix) {
    analyzePattern(matrix);
    factorize(matrix);
  }

  /// The order depends on the values, so the first factorize() makes it.
  void analyzePattern(const Matrix& matrix) {
    matrix_.resize(detail::checked_square(matrix.rows(), matrix.cols()), matrix.cols());
    plan_.reset();
    this->m_info = Eigen::Success;
    this->m_isInitialized = true;
    this->m_factorizationIsOk = false;
  }

  /// Keeps the order, unless there are entries in new places or the order has ceased to suit the values.
  void factorize(const Matrix& matrix) {
    if (!take_values(matrix)) return this->fail("the matrix holds an infinity or a NaN");
    if (matrix_.rows() == 0) return this->fail("the matrix has no rows");
    try {
      factor_and_check();
    } catch (const detail::SingularPattern& error) {
      this->fail(error.what());
    }
  }

  /// With a threshold of the caller's, rows are neither matched nor scaled.
  void setPivotThreshold(const RealScalar& threshold) {
    threshold_ = static_cast<double>(threshold);
    plan_.reset();
  }

  /// Takes dense or sparse right-hand sides.
  template <class Rhs>
  [[nodiscard]] auto solve(const Rhs& right_sides) const {
    return solve_on<Side::Plain>(right_sides);
  }
  [[nodiscard]] View<Side::Transposed> transpose() const { return {*this}; }
  [[nodiscard]] View<Side::Adjoint> adjoint() const { return {*this}; }

  [[nodiscard]] Eigen::Index rows() const { return matrix_.rows(); }
  [[nodiscard]] Eigen::Index cols() const { return matrix_.cols(); }

  // NOLINTEND(readability-identifier-naming)

 private:
  /// A plan is made anew once new values have given this many times the entries.
  static constexpr Eigen::Index kStaleGrowth = 2;

  /// Zeros would only add fill, and are left out. A place that has once been planned for stays.
  bool take_values(const Matrix& matrix) {
    detail::checked_square(matrix.rows(), matrix.cols());
    Columns values = matrix;
    values.prune([](Eigen::Index /*row*/, Eigen::Index /*column*/, const Scalar& value) {
      return value != Scalar(0);
    });
    if (!values.coeffs().allFinite()) return false;
    if (values.rows() == matrix_.rows()) values = Columns(values + Scalar(0) * matrix_);
    if (values.rows() != matrix_.rows() || values.nonZeros() != matrix_.nonZeros()) plan_.reset();
    matrix_.swap(values);
    return true;
  }

  [[nodiscard]] detail::LuPlan make_plan(std::optional<double> threshold) const {
    using Kind = detail::LuPivoting::Kind;
    return detail::plan_lu_of(matrix_, {threshold ? Kind::Threshold : Kind::Planned, threshold.value_or(1)},
                              Effort);
  }

  void factor_and_check() {
    const bool is_fresh = !plan_;
    if (is_fresh) plan_ = make_plan(threshold_);
    this->factor_by(*plan_, matrix_);
    if (!is_accurate() && plan_->threshold < 1) {
      plan_.reset();
      if (!is_fresh) return factor_and_check();
      this->factor_by(make_plan(1), matrix_);
      is_accurate();
    }
    if (this->info() != Eigen::Success) return;
    if (is_fresh) planned_entries_ = this->nnzL() + this->nnzU();
    if (this->nnzL() + this->nnzU() > kStaleGrowth * planned_entries_) plan_.reset();
  }

  /// One solve shows whether refinement succeeds, and whether it is needed.
  bool is_accurate() {
    if (this->info() != Eigen::Success) return false;
    Vector probe(matrix_.rows());
    for (Eigen::Index row = 0; row < probe.size(); ++row)
      probe[row] = static_cast<RealScalar>(detail::probe_entry(row));
    const auto result = detail::Refinement<Columns>(matrix_).refined(
        [&](const Vector& right_side) { return solve_once<Side::Plain>(right_side); }, matrix_ * probe);
    needs_refinement_ = result.corrections > 0 || result.error > detail::Refinement<Columns>::kGoodError;
    return result.error <= detail::Refinement<Columns>::kTolerableError;
  }

  template <Side kSide>
  [[nodiscard]] Vector solve_once(const Vector& right_side) const {
    // Eigen's views change nothing, but cannot be had from a constant solver.
    auto& plain = const_cast<typename Base::Plain&>(static_cast<const typename Base::Plain&>(*this));
    if constexpr (kSide == Side::Plain) return plain.solve(right_side);
    if constexpr (kSide == Side::Transposed) return plain.transpose().solve(right_side);
    if constexpr (kSide == Side::Adjoint) return plain.adjoint().solve(right_side);
  }

  template <Side kSide, class Rhs,
            class Result = Eigen::Matrix<Scalar, Eigen::Dynamic, Rhs::ColsAtCompileTime>>
  [[nodiscard]] Result solve_on(const Eigen::MatrixBase<Rhs>& right_sides) const {
    if (!this->m_factorizationIsOk || right_sides.rows() != rows())
      throw std::invalid_argument("terrace::SparseLU has no factors for this right-hand side. " +
                                  this->m_lastError);
    if (kSide == Side::Plain && !needs_refinement_) return Base::solve(Result(right_sides));
    const auto refine_with = [&](const auto& matrix) {
      const detail::Refinement<std::decay_t<decltype(matrix)>> refinement(matrix);
      Result solutions = right_sides;
      for (auto column : solutions.colwise())
        column = refinement.refined([&](const Vector& given) { return solve_once<kSide>(given); }, column)
                     .solution;
      return solutions;
    };
    if constexpr (kSide == Side::Plain) return refine_with(matrix_);
    if constexpr (kSide == Side::Transposed) return refine_with(matrix_.transpose());
    if constexpr (kSide == Side::Adjoint) return refine_with(matrix_.adjoint());
  }

  template <Side kSide, class Rhs>
  [[nodiscard]] Columns solve_on(const Eigen::SparseMatrixBase<Rhs>& right_sides) const {
    constexpr Eigen::Index kBlockWidth = 16;
    const Columns columns = right_sides;
    Columns solutions(columns.rows(), columns.cols());
    for (Eigen::Index first = 0; first < columns.cols(); first += kBlockWidth) {
      const Eigen::Index width = std::min(kBlockWidth, columns.cols() - first);
      solutions.middleCols(first, width) =
          solve_on<kSide>(columns.middleCols(first, width).toDense()).sparseView(Scalar(0), 0);
    }
    return solutions;
  }

  Columns matrix_;
  std::optional<detail::LuPlan> plan_;
  std::optional<double> threshold_;
  Eigen::Index planned_entries_ = 0;
  bool needs_refinement_ = true;
};

}  // namespace terrace
