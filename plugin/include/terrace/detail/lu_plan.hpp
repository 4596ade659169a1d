// How the adapters prepare a matrix for an LU factorisation. It is no part of the public interface.
#pragma once

#include <stdexcept>

#include "terrace/ordering.hpp"

namespace terrace::detail {

/// A square matrix in CSC, with finite values and no duplicates. Complex values are given by signed_modulus.
struct SparseColumns {
  Vertex size = 0;
  const Offset* offsets = nullptr;
  const Vertex* rows = nullptr;
  const double* values = nullptr;

  [[nodiscard]] Offset entry_count() const { return size == 0 ? 0 : offsets[size]; }

  /// Calls visit(row, value).
  template <class Visit>
  void for_each_in(Vertex column, const Visit& visit) const {
    for (Offset entry = offsets[column]; entry < offsets[column + 1]; ++entry)
      visit(rows[entry], values[entry]);
  }

  /// Calls visit(row, column, value).
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (Vertex column = 0; column < size; ++column)
      for_each_in(column, [&](Vertex row, double value) { visit(row, column, value); });
  }
};

/// No order of the rows puts nonzero entries on the whole diagonal. The text names a row or a column.
struct SingularPattern : std::domain_error {
  using std::domain_error::domain_error;
};

/// What the factorisation can do about a small pivot.
struct LuPivoting {
  enum class Kind {
    Planned,    ///< It takes the plan's threshold and scaling, and refines its solutions.
    Threshold,  ///< It keeps a diagonal pivot down to `threshold` of its column, and does not scale.
    None,       ///< It cannot pivot, so the plan must match large entries to the diagonal.
  };
  Kind kind = Kind::Planned;
  double threshold = 1;
  bool is_single_precision = false;
};

/// Factor the matrix whose entry (i, j) is 2^row_exponents[i] A(rows[i], columns[j]), in its natural order.
struct LuPlan {
  enum class Kind {
    Symmetric,  ///< Rows and columns have one order, in which a saddle point's constraints are held back.
    Matched,
    Columns,  ///< An order of A^T A, which allows for any pivots.
  };
  Kind kind = Kind::Matched;
  std::vector<Vertex> rows;
  std::vector<Vertex> columns;
  std::vector<int> row_exponents;
  double threshold = 1;  ///< A diagonal pivot is to be kept down to this share of its column's largest entry.
  int panel_size = 1;    ///< The columns that SuperLU and its kin should update together.
};

/// Whether a weak diagonal needs row matching. Holding back constraints helps only in a saddle point.
bool needs_matching(const SparseColumns& matrix);

/// Whether this is a saddle point whose diagonal jumps by many powers of ten from row to row, as in the late
/// steps of an interior-point method. Only partial pivoting factors such a matrix accurately, and with
/// partial pivoting our order saves less time than it costs.
bool needs_partial_pivoting(const SparseColumns& matrix);

/// Whether the pivots will stay where the plan has them, with these values. It costs one pass over the
/// matrix.
bool plan_fits_values(const LuPlan& plan, const SparseColumns& matrix);

/// Chooses the LuPlan::Kind by the predicted entries of the factors. Stored zeros count for fill, but are
/// never pivots. Preset::Auto dissects only where the factorisation repays the time. Throws SingularPattern.
LuPlan plan_lu(const SparseColumns& matrix, const LuPivoting& pivoting, Options options);

}  // namespace terrace::detail
