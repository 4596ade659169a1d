// The part of the check of a factor that Eigen's Cholesky and LU solvers share.
#pragma once

#include <limits>

#include "terrace/detail/eigen_entries.hpp"
#include "terrace/detail/factor_check.hpp"

namespace terrace::detail {

/// Makes SwitchableOrdering use Eigen's own ordering. Eigen default-constructs its ordering, so no argument
/// can say this.
inline thread_local bool wants_own_ordering = false;

template <class Ordering, class OwnOrdering>
struct SwitchableOrdering {
  template <class Matrix, class PermutationType>
  void operator()(const Matrix& matrix, PermutationType& permutation) const {
    wants_own_ordering ? OwnOrdering()(matrix, permutation) : Ordering()(matrix, permutation);
  }
};

/// Sets wants_own_ordering for the lifetime of this object.
struct OrderingChoice {
  explicit OrderingChoice(Method method) { wants_own_ordering = method == Method::Alone; }
  ~OrderingChoice() { wants_own_ordering = false; }
};

/// Holds a reference to a matrix or an expression, and a function that solves with its factor. If `part` is
/// one triangle, the matrix is Hermitian.
template <class Matrix>
class CheckedSystem {
  using Scalar = typename Matrix::Scalar;
  using Real = typename Matrix::RealScalar;
  /// Residuals are at least in double precision, so that refinement gains more digits in single precision.
  using WideReal = std::common_type_t<Real, double>;
  using Wide = std::conditional_t<Eigen::NumTraits<Scalar>::IsComplex, std::complex<WideReal>, WideReal>;
  using WideVector = Eigen::Matrix<Wide, Eigen::Dynamic, 1>;
  static constexpr auto kEpsilon = static_cast<double>(std::numeric_limits<Real>::epsilon());

 public:
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

  CheckedSystem(const Matrix& matrix, unsigned part, std::function<Vector(const Vector&)> solve)
      : matrix_(matrix), part_(part), solve_(std::move(solve)) {}

  /// The result refers to this object. The caller must still set its `factor`.
  [[nodiscard]] CheckedSolver solver() const {
    return {
        rows(), kEpsilon, [this](Numbers& vector) { vector = numbers_of(product(wide_of(vector))); },
        [this](Numbers& vector) { vector = numbers_of(solve_(wide_of(vector).template cast<Scalar>())); }};
  }

  /// Replaces right-hand sides by their refined solutions, or by NaNs where the residual check fails.
  template <class Columns>
  Eigen::ComputationInfo solve_in_place(Columns& columns, Verdict& verdict, int more_steps = 0) const {
    Eigen::ComputationInfo info = Eigen::Success;
    for (Eigen::Index column = 0; column < columns.cols(); ++column) {
      const WideVector right_side = columns.col(column).template cast<Wide>();
      Vector solution = solve_(columns.col(column));
      const auto residual = [&] { return WideVector(right_side - product(solution.template cast<Wide>())); };
      for (int step = 0; step < verdict.accuracy.refinement_steps + more_steps; ++step)
        solution += solve_(residual().template cast<Scalar>());
      if (verdict.checks_solves &&
          !has_small_residual(rows(), kEpsilon, numbers_of(right_side), numbers_of(residual()), verdict)) {
        solution.setConstant(std::numeric_limits<Real>::quiet_NaN());
        info = Eigen::NumericalIssue;
      }
      columns.col(column) = solution;
    }
    return info;
  }

 private:
  template <class Visit>
  void for_both_triangles(const Visit& visit) const {
    for_each_entry(matrix_, part_, [&](Vertex one, Vertex other, const Scalar& value) {
      visit(one, other, value);
      if (part_ != kBothTriangles && one != other) visit(other, one, Eigen::numext::conj(value));
    });
  }

  [[nodiscard]] MatrixRows rows() const {
    return {checked_size(matrix_.rows()), [this](const EntryVisitor& visit) {
              for_both_triangles([&](Vertex row, Vertex column, Scalar value) {
                visit(row, column, signed_modulus(value));
              });
            }};
  }

  [[nodiscard]] WideVector product(const WideVector& vector) const {
    WideVector result = WideVector::Zero(vector.size());
    for_both_triangles(
        [&](Vertex row, Vertex column, Scalar value) { result[row] += Wide(value) * vector[column]; });
    return result;
  }

  template <class Values>
  static Numbers numbers_of(const Values& values) {
    return {values.data(), values.data() + values.size()};
  }

  static WideVector wide_of(const Numbers& numbers) {
    const Eigen::Map<const Eigen::VectorXcd> values(numbers.data(),
                                                    static_cast<Eigen::Index>(numbers.size()));
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) return values.template cast<Wide>();
    if constexpr (!Eigen::NumTraits<Scalar>::IsComplex) return values.real().template cast<Wide>();
  }

  const Matrix& matrix_;
  unsigned part_;
  std::function<Vector(const Vector&)> solve_;
};

}  // namespace terrace::detail
