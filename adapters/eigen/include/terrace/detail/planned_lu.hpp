#pragma once

#include <Eigen/SparseLU>

#include "terrace/detail/checked_system.hpp"
#include "terrace/detail/lu_plan.hpp"

namespace terrace::detail {

/// Converts a compressed matrix to SparseColumns, calls `use` with that, and returns the result.
template <class Scalar, class Row, class Use>
auto with_columns(const Eigen::SparseMatrix<Scalar, Eigen::ColMajor, Row>& matrix, const Use& use) {
  const std::vector<Offset> offsets(matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.cols() + 1);
  std::vector<Vertex> rows;
  std::vector<double> values;
  for_each_entry(matrix, kBothTriangles, [&](Vertex row, Vertex /*column*/, const Scalar& value) {
    rows.push_back(row);
    values.push_back(signed_modulus(value));
  });
  return use(SparseColumns{static_cast<Vertex>(matrix.rows()), offsets.data(), rows.data(), values.data()});
}

template <class Matrix>
LuPlan plan_lu_of(const Matrix& matrix, LuPivoting pivoting, Preset preset) {
  pivoting.is_single_precision = std::is_same_v<typename Matrix::RealScalar, float>;
  Options options;
  options.preset = preset;
  return with_columns(matrix,
                      [&](const SparseColumns& columns) { return plan_lu(columns, pivoting, options); });
}

template <class Scalar, class Row, class OwnOrdering>
using PlainLu = Eigen::SparseLU<Eigen::SparseMatrix<Scalar, Eigen::ColMajor, Row>,
                                SwitchableOrdering<Eigen::NaturalOrdering<Row>, OwnOrdering>>;

/// Eigen's SparseLU of a matrix that a plan has permuted and scaled. The permutations and scales are then
/// folded into the factors, so that all of Eigen's members refer to the matrix as it was given.
template <class Scalar, class Row, class OwnOrdering>
class PlannedLu : public PlainLu<Scalar, Row, OwnOrdering> {
 protected:
  using Columns = Eigen::SparseMatrix<Scalar, Eigen::ColMajor, Row>;
  using Plain = PlainLu<Scalar, Row, OwnOrdering>;
  using Real = typename Columns::RealScalar;

  PlannedLu() { this->m_factorizationIsOk = false; }

  /// Factors a compressed matrix exactly as Eigen::SparseLU would.
  void factor_alone(const Columns& matrix, double threshold, bool keeps_order = false) {
    const OrderingChoice choice(Method::Alone);
    this->m_symmetricmode = false;
    this->initperfvalues();
    if (matrix.rows() == 0) {  // Eigen would divide by zero.
      this->m_info = Eigen::Success;
      this->m_factorizationIsOk = this->m_isInitialized = true;
      return;
    }
    factor_plainly(matrix, threshold, keeps_order);
  }

  void factor_by(const LuPlan& plan, const Columns& matrix) {
    this->m_symmetricmode = true;  // Keeps the columns in their order.
    this->m_perfv.panel_size = plan.panel_size;
    if (!factor_plainly(permuted_by(plan, matrix), plan.threshold)) return;
    const auto pivots = this->m_perm_r.indices().eval();
    std::vector<Real> scales(plan.rows.size());
    for (Row place = 0; place < matrix.rows(); ++place) {
      scales[pivots[place]] = std::ldexp(Real(1), plan.row_exponents[place]);
      this->m_perm_r.indices()[plan.rows[place]] = pivots[place];
      this->m_perm_c.indices()[plan.columns[place]] = place;
    }
    this->m_detPermR = this->m_perm_r.determinant();
    this->m_detPermC = this->m_perm_c.determinant();
    unscale(scales);
  }

  void fail(const std::string& cause) {
    this->m_lastError = cause;
    this->m_info = Eigen::NumericalIssue;
    this->m_factorizationIsOk = false;
    this->m_isInitialized = true;
  }

 private:
  bool factor_plainly(const Columns& matrix, double threshold, bool keeps_order = false) {
    this->m_diagpivotthresh = static_cast<Real>(threshold);
    this->m_lastError.clear();
    if (!keeps_order) Plain::analyzePattern(matrix);
    Plain::factorize(matrix);
    if (!this->m_lastError.empty()) fail(this->m_lastError);
    return this->m_lastError.empty();
  }

  /// The row indices of the result are unsorted, which the factorisation allows.
  static Columns permuted_by(const LuPlan& plan, const Columns& matrix) {
    std::vector<Row> places(plan.rows.size());
    for (Row place = 0; place < matrix.rows(); ++place) places[plan.rows[place]] = place;
    Columns permuted(matrix.rows(), matrix.cols());
    permuted.reserve(matrix.nonZeros());
    for (Row column = 0; column < matrix.cols(); ++column) {
      permuted.startVec(column);
      for (typename Columns::InnerIterator entry(matrix, plan.columns[column]); entry; ++entry) {
        const Row row = places[entry.row()];
        permuted.insertBackByOuterInnerUnordered(column, row) =
            entry.value() * std::ldexp(Real(1), plan.row_exponents[row]);
      }
    }
    permuted.finalize();
    return permuted;
  }

  /// Removes the row scaling from L and U. `scales` is in pivot order. Eigen stores the diagonal blocks of U
  /// in the supernodes of L.
  void unscale(const std::vector<Real>& scales) {
    const auto size = static_cast<Row>(scales.size());
    for (Row column = 0; column < size; ++column) {
      for (typename Plain::SCMatrix::InnerIterator entry(this->m_Lstore, column); entry; ++entry)
        entry.valueRef() *= (entry.row() > column ? scales[column] : 1) / scales[entry.row()];
    }
    for (Row entry = 0; entry < this->m_glu.xusub[size]; ++entry)
      this->m_glu.ucol[entry] /= scales[this->m_glu.usub[entry]];
  }
};

}  // namespace terrace::detail
