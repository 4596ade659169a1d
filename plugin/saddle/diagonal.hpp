#pragma once

#include <algorithm>
#include <cmath>

#include "terrace/saddle_point.hpp"

namespace terrace::detail {

/// A diagonal entry is weak if the elimination of its neighbours adds this many times its size to it. As an
/// early pivot it would lose as many digits as this number has. Less would hold back more rows, and add fill.
constexpr double kWeakGrowth = 1e4;

/// A pivot that loses this much is avoided even for much fill.
constexpr double kHarmfulGrowth = 1e6;

/// How many times its own size the elimination of another row adds to a diagonal entry, if `entry` ties the
/// two. It is below 1 throughout a definite matrix, however that is scaled.
inline double growth(double entry, double diagonal, double other_diagonal) {
  return std::abs(entry / diagonal) * std::abs(entry / other_diagonal);
}

/// A diagonal entry over the largest tie of its row, up to 1.
inline double dominance_of(double diagonal, double largest_tie) {
  const double largest = std::max(std::abs(diagonal), largest_tie);
  return diagonal != 0 && std::isfinite(largest) ? std::abs(diagonal) / largest : 0;
}

/// What one pass over a matrix shows of its diagonal. The tallies of several ranks can be added up.
struct DiagonalTally {
  double positive = 0;
  double negative = 0;
  double zero = 0;
  double outweighed = 0;  ///< Rows with entries that no definite or diagonally dominant matrix could have.
  double weak = 0;        ///< Those of them whose diagonal entry is weak.
  double sum = 0;         ///< Of all entries.
  double sum_of_sizes = 0;

  void add_diagonal(double value) { ++(value > 0 ? positive : value < 0 ? negative : zero); }

  void add_to_sum(double value) {
    sum += value;
    sum_of_sizes += std::abs(value);
  }

  /// `total` is the sum of the growths above 1 that the entries of one row give.
  void add_growth(double total) {
    outweighed += static_cast<double>(total > 1);
    weak += static_cast<double>(total > kWeakGrowth);
  }

  /// Whether some rows must wait for others, and there are others.
  [[nodiscard]] bool has_constraints() const { return zero + weak > 0 && positive + negative > 0; }

  /// With two signs, the rows of one may float without those of the other.
  [[nodiscard]] bool may_need_placing() const {
    return has_constraints() || std::min(positive, negative) > 0;
  }

  /// The sum is x^T A x for a constant x, whose sign gives away a shifted Laplacian.
  [[nodiscard]] bool is_strong() const {
    constexpr double kRounding = 1e-6;  // Enough for single precision.
    return zero + outweighed + std::min(positive, negative) == 0 &&
           (negative > 0 ? -sum : sum) >= -kRounding * sum_of_sizes;
  }
};

DiagonalTally tally_diagonal(Vertex size, const Entries& entries);

}  // namespace terrace::detail
