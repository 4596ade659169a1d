#pragma once

#include <optional>

#include "terrace/detail/forecast.hpp"
#include "terrace/detail/planned_lu.hpp"

namespace terrace {

// NOLINTBEGIN(readability-identifier-naming): Eigen's names

/// Eigen::SparseLU with less fill. It matches rows to columns, scales and orders them, and checks the factor.
/// If necessary, solutions are refined until they are as accurate as partial pivoting would make them. It
/// keeps a copy of the matrix for that. Under Preset::Auto, a small or narrow matrix is left to Eigen, which
/// then uses `OwnOrdering`. That ordering is also the fallback if our factor is not accurate.
///
/// A singular matrix makes info() NumericalIssue, and one that is not square throws std::invalid_argument.
template <class Matrix, Preset Effort = Preset::Auto,
          class OwnOrdering = Eigen::COLAMDOrdering<typename Matrix::StorageIndex>>
class SparseLU
    : public detail::PlannedLu<typename Matrix::Scalar, typename Matrix::StorageIndex, OwnOrdering> {
  using Base = detail::PlannedLu<typename Matrix::Scalar, typename Matrix::StorageIndex, OwnOrdering>;
  using Columns = typename Base::Columns;
  using Vector = typename detail::CheckedSystem<Columns>::Vector;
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
    entries_left_alone_.reset();
    this->m_info = Eigen::Success;
    this->m_isInitialized = true;
    this->m_factorizationIsOk = false;
  }

  /// Keeps the order, unless there are entries in new places or the order has ceased to suit the values.
  void factorize(const Matrix& matrix) {
    detail::checked_square(matrix.rows(), matrix.cols());
    Columns given = matrix;
    given.makeCompressed();
    if (given.coeffs().hasNaN()) return this->fail("the matrix holds a NaN");
    if (leaves_to_eigen(given)) return;
    take_values(given);
    const auto system = system_of<Side::Plain>(matrix_);
    detail::CheckedSolver solver = system.solver();
    solver.relaxes_pivoting = true;
    solver.has_old_order = plan_ && detail::with_columns(matrix_, [&](const auto& columns) {
                             return plan_fits_values(*plan_, columns);
                           });
    solver.factor = [&](detail::Method method) { return factor(method, given); };
    pattern_fault_.clear();
    verdict_ = detail::factor_and_check(solver, verdict_);
    if (!this->m_factorizationIsOk || verdict_.method > detail::Method::NewOrder ||
        entries() > kStaleGrowth * planned_entries_)
      plan_.reset();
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
  /// A new plan is made once the factors have this many times the entries that they first had under the plan.
  static constexpr Eigen::Index kStaleGrowth = 2;

  [[nodiscard]] bool may_gain(const Columns& matrix) const {
    if (std::is_same_v<OwnOrdering, Eigen::NaturalOrdering<typename Matrix::StorageIndex>>) return false;
    if (Effort != Preset::Auto) return true;
    const auto size = static_cast<Vertex>(matrix.rows());
    const detail::BreakEven least = break_even(detail::SolverOrdering::Colamd, size);
    return (plan_ || may_break_even(least, size, matrix.outerIndexPtr(), matrix.innerIndexPtr())) &&
           !detail::with_columns(matrix, detail::needs_partial_pivoting);
  }

  /// If our order would save no time, factors with Eigen's own ordering. Returns whether that gave factors.
  bool leaves_to_eigen(const Columns& matrix) {
    const auto size = static_cast<Vertex>(matrix.rows());
    const bool was_left =
        std::exchange(entries_left_alone_, std::nullopt) == matrix.nonZeros() && size == rows();
    if (size > 0 && !was_left && (matrix.nonZeros() < size || may_gain(matrix))) return false;
    matrix_.resize(size, size);
    plan_.reset();
    verdict_ = {detail::Method::Alone, {0}};
    this->factor_alone(matrix, threshold_.value_or(1), was_left);
    if (this->m_factorizationIsOk) entries_left_alone_ = matrix.nonZeros();
    return this->m_factorizationIsOk;
  }

  /// Stores the matrix without its zeros, which would only add fill. An entry that an earlier matrix had
  /// stays in the pattern, so that the plan remains valid.
  void take_values(Columns values) {
    values.prune([](Eigen::Index /*row*/, Eigen::Index /*column*/, const Scalar& value) {
      return value != Scalar(0);
    });
    matrix_.coeffs().setZero();
    if (values.rows() == matrix_.rows()) values = Columns(values + matrix_);
    if (values.rows() != matrix_.rows() || values.nonZeros() != matrix_.nonZeros()) plan_.reset();
    matrix_.swap(values);
  }

  [[nodiscard]] detail::LuPlan make_plan(std::optional<double> threshold) const {
    using Kind = detail::LuPivoting::Kind;
    return detail::plan_lu_of(matrix_, {threshold ? Kind::Threshold : Kind::Planned, threshold.value_or(1)},
                              Effort);
  }

  [[nodiscard]] Eigen::Index entries() const { return this->nnzL() + this->nnzU(); }

  detail::CheckedSolver::Status factor(detail::Method method, const Columns& given) {
    using detail::Method;
    try {
      if (method == Method::NewOrder) plan_ = make_plan(threshold_);
      if (method <= Method::NewOrder) this->factor_by(*plan_, matrix_);
      if (method == Method::NewOrder && this->m_factorizationIsOk) planned_entries_ = entries();
      if (method == Method::OtherPivots) this->factor_by(make_plan(1), matrix_);
    } catch (const detail::SingularPattern& error) {
      this->fail(pattern_fault_ = error.what());
    }
    if (method == Method::Alone) {
      // Eigen can hang on a nearly empty matrix, but not once the diagonal is stored.
      Columns diagonal(rows(), cols());
      if (!pattern_fault_.empty() || given.nonZeros() < rows()) diagonal.setIdentity();
      this->factor_alone(given + Scalar(0) * diagonal, threshold_.value_or(1));
      if (!this->m_factorizationIsOk && !pattern_fault_.empty()) this->fail(pattern_fault_);
    }
    return this->m_factorizationIsOk ? detail::CheckedSolver::Status::Factored
                                     : detail::CheckedSolver::Status::Failed;
  }

  template <Side kSide, class Operand>
  [[nodiscard]] detail::CheckedSystem<Operand> system_of(const Operand& matrix) const {
    // Eigen's transpose() and adjoint() change nothing, but are not declared const.
    auto* plain = const_cast<typename Base::Plain*>(static_cast<const typename Base::Plain*>(this));
    return {matrix, detail::kBothTriangles, [plain](const Vector& right_side) -> Vector {
              if constexpr (kSide == Side::Plain) return plain->solve(right_side);
              if constexpr (kSide == Side::Transposed) return plain->transpose().solve(right_side);
              if constexpr (kSide == Side::Adjoint) return plain->adjoint().solve(right_side);
            }};
  }

  template <Side kSide, class Rhs,
            class Result = Eigen::Matrix<Scalar, Eigen::Dynamic, Rhs::ColsAtCompileTime>>
  [[nodiscard]] Result solve_on(const Eigen::MatrixBase<Rhs>& right_sides) const {
    if (!this->m_factorizationIsOk || right_sides.rows() != rows())
      throw std::invalid_argument("terrace::SparseLU has no factors for this right-hand side. " +
                                  this->m_lastError);
    Result solutions = right_sides;
    if (rows() == 0) return solutions;
    // One more step of refinement covers two cases that the check does not measure: solves with the
    // transpose, for which our pivots were not chosen, and the extra digits of a long double.
    const bool needs_one_more = (kSide != Side::Plain || sizeof(RealScalar) > sizeof(double)) &&
                                verdict_.method != detail::Method::Alone && !verdict_.checks_solves;
    if (kSide == Side::Plain && !needs_one_more && !verdict_.changes_solves()) return Base::solve(solutions);
    const auto refine_with = [&](const auto& matrix) {
      const Eigen::ComputationInfo info =
          system_of<kSide>(matrix).solve_in_place(solutions, verdict_, int{needs_one_more});
      if (verdict_.checks_solves) this->m_info = info;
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
    if (verdict_.checks_solves && !solutions.coeffs().allFinite()) this->m_info = Eigen::NumericalIssue;
    return solutions;
  }

  Columns matrix_;
  std::optional<detail::LuPlan> plan_;
  std::optional<double> threshold_;
  Eigen::Index planned_entries_ = 0;
  /// The number of entries of the last matrix, if it was left to Eigen, whose analysis can then be reused.
  std::optional<Eigen::Index> entries_left_alone_;
  std::string pattern_fault_;  ///< Names a row or a column that makes the pattern singular.
  mutable detail::Verdict verdict_;
};

/// The same with the template arguments of Eigen::SparseLU. Eigen::NaturalOrdering keeps the given order of
/// any matrix.
template <class Matrix, class Ordering = Eigen::COLAMDOrdering<typename Matrix::StorageIndex>>
using DropInSparseLU = SparseLU<Matrix, Preset::Auto, Ordering>;

}  // namespace terrace
