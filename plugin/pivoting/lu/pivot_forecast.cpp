// What the values of a matrix tell about its pivots, before any time is spent on a factorisation.
#include <cmath>

#include "base/graph/subgraph.hpp"
#include "terrace/detail/lu_plan.hpp"

namespace terrace::detail {

bool needs_partial_pivoting(const SparseColumns& matrix) {
  /// A constraint is harmed if the diagonal entries of its unknowns differ by this factor. A jump between two
  /// materials harms only a few constraints. Raising either constant would let more factorisations fail their
  /// check, and lowering it would give up gains.
  constexpr double kHarmfulRatio = 1e6;
  constexpr double kMostHarmedShare = 0.4;
  /// A diagonal entry below this share of its column is only a regularisation.
  constexpr double kTiny = 1e-6;
  std::vector<double> diagonal(matrix.size);
  matrix.for_each_entry([&](Vertex row, Vertex column, double value) {
    if (row == column) diagonal[row] = std::abs(value);
  });
  Vertex harmed = 0;
  Vertex constraints = 0;
  for (Vertex column = 0; column < matrix.size; ++column) {
    // COLAMD fills so much around a dense row that our order wins even if the matrix is factored twice.
    if (static_cast<double>(matrix.offsets[column + 1] - matrix.offsets[column]) > std::sqrt(matrix.size))
      return false;
    double largest_entry = 0;
    double least = HUGE_VAL;
    double most = 0;
    matrix.for_each_in(column, [&](Vertex row, double value) {
      if (row == column || value == 0) return;
      largest_entry = std::max(largest_entry, std::abs(value));
      if (diagonal[row] > 0) least = std::min(least, diagonal[row]);
      most = std::max(most, diagonal[row]);
    });
    if (diagonal[column] > kTiny * std::min(largest_entry, most) || most == 0) continue;
    ++constraints;
    harmed += Vertex{most > kHarmfulRatio * least};
  }
  constexpr double kLeastConstraintShare = 0.05;
  return harmed > kMostHarmedShare * constraints && constraints > kLeastConstraintShare * matrix.size;
}

// Only the columns without an entry above their pivot are tested. No earlier elimination changes such a
// column, so its test is exact.
bool plan_fits_values(const LuPlan& plan, const SparseColumns& matrix) {
  /// If a larger share of the tested pivots leave the diagonal, the fill soon exceeds that of A^T A.
  constexpr double kMostRefusedShare = 0.04;
  if (plan.kind == LuPlan::Kind::Columns) return true;
  const Buffer<Vertex> places = positions_in(plan.rows, matrix.size);
  std::vector<double> scales(matrix.size);
  for (Vertex place = 0; place < matrix.size; ++place)
    scales[place] = std::ldexp(1.0, plan.row_exponents[place]);
  Vertex unchanged = 0;
  Vertex refused = 0;
  for (Vertex place = 0; place < matrix.size; ++place) {
    bool is_changed = false;
    double pivot = 0;
    double largest = 0;
    matrix.for_each_in(plan.columns[place], [&](Vertex row, double value) {
      const double size = std::abs(value) * scales[places[row]];
      is_changed = is_changed || (places[row] < place && value != 0);
      largest = std::max(largest, size);
      if (places[row] == place) pivot = size;
    });
    unchanged += Vertex{!is_changed};
    refused += Vertex{!is_changed && pivot < plan.threshold * largest};
  }
  return refused <= kMostRefusedShare * unchanged;
}

}  // namespace terrace::detail
