#pragma once

#include <algorithm>
#include <cmath>

#include "terrace/detail/matrix_rows.hpp"

namespace terrace::detail {

/// A diagonal entry is weak if the elimination of its neighbours adds this many times its size to it. As an
/// early pivot it would lose as many digits as this number has. Less would hold back more rows, and add fill.
constexpr double kWeakGrowth = 1e4;

/// A pivot with this much growth is avoided even at the cost of much fill.
constexpr double kHarmfulGrowth = 1e6;

/// What the elimination of another row adds to a diagonal entry, in multiples of that diagonal entry, where
/// `entry` connects the two rows. It is below 1 throughout a definite matrix, under any scaling.
inline double growth(double entry, double diagonal, double other_diagonal) {
  return std::abs(entry / diagonal) * std::abs(entry / other_diagonal);
}

// These two take a ValuedGraph or a DistributedValues.

/// The size of a row's diagonal entry over that of its largest entry, and so at most 1.
template <class Matrix>
double dominance_of(const Matrix& matrix, Vertex row) {
  const double diagonal = std::abs(matrix.diagonal(row));
  double largest = diagonal;
  matrix.for_each_mean(row, [&](Vertex /*neighbor*/, double mean) { largest = std::max(largest, mean); });
  return diagonal != 0 && std::isfinite(largest) ? diagonal / largest : 0;
}

/// The growth of a row's diagonal entry by the elimination of those neighbours that `is_earlier` names.
template <class Matrix, class IsEarlier>
double growth_of(const Matrix& matrix, Vertex row, const IsEarlier& is_earlier) {
  double sum = 0;
  matrix.for_each_mean(row, [&](Vertex neighbor, double mean) {
    if (mean > 0 && is_earlier(neighbor))
      sum += growth(mean, matrix.diagonal(row), matrix.diagonal(neighbor));
  });
  return sum;
}

/// What the values show about the diagonal. It guides the ordering, but proves nothing about a factor.
struct DiagonalSurvey {
  bool has_positive = false;
  bool has_negative = false;
  /// The most that a row's neighbours would add to its diagonal entry, in multiples of that entry. It is 0
  /// for a definite or diagonally dominant matrix, and infinite if a diagonal entry is zero.
  double growth = 0;
  /// Set if no other choice of pivots can have a larger product, as in any definite or dominant matrix.
  bool has_largest_product = true;

  [[nodiscard]] bool has_weak_rows() const { return growth > kWeakGrowth; }
  /// Whether there are weak rows, and also nonzero diagonal entries for them to wait for.
  [[nodiscard]] bool has_constraints() const { return has_weak_rows() && (has_positive || has_negative); }
  /// If the diagonal has both signs, the rows of one sign may be singular without those of the other.
  [[nodiscard]] bool may_need_placing() const { return has_constraints() || (has_positive && has_negative); }
};

/// Collective.
DiagonalSurvey survey_diagonal(const MatrixRows& matrix);

/// Whether many rows have a diagonal entry that threshold pivoting would refuse, and no neighbour with a
/// sound pivot whose elimination would mend it. The constraints of a saddle point do have such neighbours.
/// The matrix must be on one process.
bool needs_row_exchanges(const MatrixRows& matrix);

}  // namespace terrace::detail
