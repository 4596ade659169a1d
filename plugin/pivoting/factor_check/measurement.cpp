// Proves that a factor is accurate, or else measures its error, and carries out the steps of the policy.
#include "base/support/random.hpp"
#include "pivoting/factor_check/policy.hpp"

namespace terrace::detail {
namespace {

constexpr int kMostRefinementSteps = 8;
/// The share of the probe's right-hand side that is arbitrary, and not A x. With more, a large solution hides
/// errors. With less, rounding hides a singular matrix.
constexpr double kArbitraryShare = 0.1;

/// Within a factor of 1.5 of the modulus, and much quicker.
double size_of(std::complex<double> number) {
  return std::abs(number.real()) + std::abs(number.imag());
}

/// The largest size_of(numbers[row]) / scales[row] on any process. A NaN counts as infinite.
double largest_ratio(const MatrixRows& matrix, const Numbers& numbers, const std::vector<double>& scales) {
  double largest = 0;
  for (Vertex row = 0; row < matrix.size; ++row) {
    const double ratio = numbers[row] == 0.0 ? 0 : size_of(numbers[row]) / scales[row];
    if (!(ratio <= largest)) largest = std::isnan(ratio) ? HUGE_VAL : ratio;
  }
  matrix.take_largest(&largest, 1);
  return largest;
}

/// The 1-norms of the rows and columns, and the sizes of the diagonal entries, all within the own rows.
struct Sums {
  std::vector<double> rows;
  std::vector<double> columns;
  std::vector<double> diagonal;

  explicit Sums(const MatrixRows& matrix) : rows(matrix.size), columns(matrix.size), diagonal(matrix.size) {
    matrix.for_each_entry([&](Vertex row, Vertex column, double value) {
      rows[row] += std::abs(value);
      if (column < matrix.size) columns[column] += std::abs(value);
      if (column == row) diagonal[row] = std::abs(value);
    });
  }
};

/// Whether the pivots prove the factor accurate. Elimination is stable in any order if the matrix is definite
/// or diagonally dominant. A singular matrix then shows in a pivot that consists of rounding errors, but only
/// if the dominance holds both by rows and by columns: the last pivot of a singular Markov chain, which has
/// only one of the two, can have any size.
bool has_proof(const CheckedSolver& solver, const Sums& sums, const ErrorLimits& limits) {
  const std::vector<double> pivots = solver.pivots();
  if (pivots.empty()) return false;
  const double largest = *std::max_element(sums.diagonal.begin(), sums.diagonal.end());
  const double noise = limits.rounding * static_cast<double>(pivots.size()) * largest;
  bool is_definite = solver.is_symmetric;
  bool is_dominant = true;
  for (std::size_t row = 0; row < pivots.size(); ++row) {
    if (!(std::abs(pivots[row]) > noise && std::isfinite(pivots[row]))) return false;
    is_definite = is_definite && (pivots[row] > 0) == (pivots[0] > 0);
    is_dominant = is_dominant &&
                  std::max(sums.rows[row], sums.columns[row]) <= (2 + limits.rounding) * sums.diagonal[row];
  }
  return is_definite || is_dominant;
}

/// One solve with the factor, which can then be refined step by step.
class Probe {
 public:
  Probe(const CheckedSolver& solver, const std::vector<double>& row_sums, Numbers right_side)
      : solver_(solver), row_sums_(row_sums), right_side_(std::move(right_side)), solution_(right_side_) {
    solver_.solve(solution_);
    find_residual();
  }

  /// The componentwise backward error of Oettli and Prager, which no scaling of rows or columns changes.
  [[nodiscard]] double backward_error() const {
    return largest_ratio(solver_.matrix, residual_, term_sizes(solution_));
  }

  /// The usual backward error, in the infinity norm. A few huge rows hide the others from it.
  [[nodiscard]] double normwise_error() const {
    std::vector<double> sizes = term_sizes(solution_);
    double largest = sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
    solver_.matrix.take_largest(&largest, 1);
    sizes.assign(sizes.size(), largest);
    return largest_ratio(solver_.matrix, residual_, sizes);
  }

  /// The residual over the right-hand side. A huge solution cannot make it small, unlike the backward error.
  [[nodiscard]] double relative_residual() const {
    const double residual = largest_ratio(solver_.matrix, residual_, row_sums_);
    return residual == 0 ? 0 : residual / largest_ratio(solver_.matrix, right_side_, row_sums_);
  }

  /// Refines while `error_of` is above `wanted`, and each step at least halves it.
  Accuracy refine(double (Probe::*error_of)() const, double wanted) {
    Accuracy best{(this->*error_of)()};
    while (best.error > wanted && best.refinement_steps < kMostRefinementSteps) {
      correct();
      const double error = (this->*error_of)();
      if (!(2 * error < best.error)) break;
      best.error = error;
      ++best.refinement_steps;
    }
    return best;
  }

  /// Refines once more, and returns the share by which that changes the solution.
  double next_change() {
    Numbers change(solution_.size());
    const std::vector<double> sizes = weighted_sums(correct());
    std::copy(sizes.begin(), sizes.end(), change.begin());
    return largest_ratio(solver_.matrix, change, term_sizes(solution_));
  }

 private:
  Numbers correct() {
    Numbers correction = std::move(residual_);
    solver_.solve(correction);
    for (std::size_t row = 0; row < correction.size(); ++row) solution_[row] += correction[row];
    find_residual();
    return correction;
  }

  void find_residual() {
    solver_.multiply(residual_ = solution_);
    for (std::size_t row = 0; row < residual_.size(); ++row)
      residual_[row] = right_side_[row] - residual_[row];
  }

  /// |A| |x|.
  [[nodiscard]] std::vector<double> weighted_sums(const Numbers& vector) const {
    std::vector<double> sizes(vector.size());
    std::vector<double> sums(vector.size());
    std::transform(vector.begin(), vector.end(), sizes.begin(), size_of);
    solver_.matrix.append_ghosts(sizes);
    solver_.matrix.for_each_entry(
        [&](Vertex row, Vertex column, double value) { sums[row] += std::abs(value) * sizes[column]; });
    return sums;
  }

  /// |A| |x| + |b|.
  [[nodiscard]] std::vector<double> term_sizes(const Numbers& vector) const {
    std::vector<double> sums = weighted_sums(vector);
    for (std::size_t row = 0; row < sums.size(); ++row) sums[row] += size_of(right_side_[row]);
    return sums;
  }

  const CheckedSolver& solver_;
  const std::vector<double>& row_sums_;
  Numbers right_side_;
  Numbers solution_;
  Numbers residual_;
};

/// Entries between -1 and 1 without any pattern, the same for any number of processes.
Numbers irregular_vector(const MatrixRows& matrix, std::uint64_t seed) {
  Numbers vector(matrix.size);
  for (Vertex row = 0; row < matrix.size; ++row)
    vector[row] = static_cast<double>(Random(scramble(seed) + matrix.first_row + row).next()) * 0x1p-63 - 1;
  return vector;
}

/// Measures a factor by one solve. The right-hand side is A x, which shows the errors in all columns alike,
/// plus a small arbitrary part, for which a singular matrix has no solution. Further tests are made only if
/// the residual is large. With `is_alone`, the factor is measured without refinement, as the solver uses it.
Accuracy measure(const CheckedSolver& solver, const Sums& sums, const ErrorLimits& limits, bool is_alone) {
  Numbers product = irregular_vector(solver.matrix, 1);
  Numbers mixture = irregular_vector(solver.matrix, 2);
  solver.multiply(product);
  for (Vertex row = 0; row < solver.matrix.size; ++row)
    mixture[row] = product[row] + kArbitraryShare * sums.rows[row] * mixture[row];
  Probe probe(solver, sums.rows, std::move(mixture));
  double wanted = is_alone ? HUGE_VAL : limits.accurate;
  if (solver.relaxes_pivoting && !is_alone)
    wanted = probe.normwise_error() <= limits.normwise_rounding ? limits.pivoted : limits.rounding;
  Accuracy accuracy = probe.refine(&Probe::backward_error, wanted);
  if (probe.relative_residual() <= kArbitraryShare * limits.usable) return accuracy;

  // The matrix is ill-conditioned, so each digit counts, and the huge solution may hide errors.
  const Accuracy further = probe.refine(&Probe::backward_error, is_alone ? HUGE_VAL : limits.rounding);
  // The first step corrects the factor's own error. Two more are tried, as one change may be small by chance.
  probe.next_change();
  const bool is_singular = probe.next_change() > limits.singular || probe.next_change() > limits.singular;
  Accuracy solvable = Probe(solver, sums.rows, product)
                          .refine(is_singular ? &Probe::relative_residual : &Probe::backward_error, wanted);
  solvable.is_singular = is_singular;
  if (is_singular) return solvable;
  return {std::max(further.error, solvable.error),
          std::max(accuracy.unrefined_error, solvable.unrefined_error),
          std::max(accuracy.refinement_steps + further.refinement_steps, solvable.refinement_steps)};
}

}  // namespace

Verdict factor_and_check(const CheckedSolver& solver, const Verdict& previous) {
  const Sums sums(solver.matrix);
  double has_infinity =
      std::all_of(sums.rows.begin(), sums.rows.end(), [](double sum) { return std::isfinite(sum); }) ? 0 : 1;
  solver.matrix.take_largest(&has_infinity, 1);
  const ErrorLimits limits(solver.epsilon);
  const Situation situation{limits, previous, solver.has_old_order, solver.starts_alone, has_infinity == 0};
  std::vector<Attempt> attempts;
  while (const std::optional<Method> method = next_method(situation, attempts)) {
    const CheckedSolver::Status status = solver.factor(*method);
    Accuracy& accuracy = attempts.emplace_back(Attempt{*method, {}}).accuracy;
    if (status == CheckedSolver::Status::Failed || !situation.is_finite) continue;
    const bool is_exempt = status == CheckedSolver::Status::NotToBeChecked || has_proof(solver, sums, limits);
    accuracy = is_exempt ? Accuracy{0} : measure(solver, sums, limits, method == Method::Alone);
  }
  return verdict_on(situation, attempts.back());
}

// A right-hand side far smaller than an earlier one is taken to be the residual of the caller's own
// iteration. It consists of rounding errors, for which no solution exists, so missing it is no failure.
bool has_small_residual(const MatrixRows& matrix, double epsilon, const Numbers& right_side,
                        const Numbers& residual, Verdict& verdict) {
  const ErrorLimits limits(epsilon);
  const Sums sums(matrix);
  const double size = largest_ratio(matrix, right_side, sums.rows);
  if (std::isfinite(size)) verdict.largest_right_side = std::max(verdict.largest_right_side, size);
  const double miss = largest_ratio(matrix, residual, sums.rows);
  return std::isfinite(miss) &&
         miss <= ErrorLimits::kMargin * limits.usable * size + limits.accurate * verdict.largest_right_side;
}

}  // namespace terrace::detail
