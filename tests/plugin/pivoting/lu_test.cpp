#include <cmath>
#include <numeric>

#include "pivoting/lu/matching.hpp"
#include "test_support/matchers.hpp"
#include "test_support/saddle.hpp"

namespace terrace::testing {
namespace {

using detail::LuPivoting;
using detail::LuPlan;

/// Takes the rows of a ValuedMatrix for columns.
struct ColumnsOf {
  explicit ColumnsOf(const ValuedMatrix& matrix)
      : arrays(matrix.arrays()), offsets(arrays.offsets.begin(), arrays.offsets.end()) {}
  operator detail::SparseColumns() const {  // NOLINT(google-explicit-constructor)
    return {static_cast<Vertex>(offsets.size()) - 1, offsets.data(), arrays.indices.data(),
            arrays.values.data()};
  }

  ValuedMatrix::Arrays arrays;
  std::vector<Offset> offsets;
};

double log_product(const ValuedMatrix& matrix, const std::vector<Vertex>& partners) {
  double sum = 0;
  for (Vertex line = 0; line < matrix.size(); ++line) {
    const auto entry = matrix.rows[line].find(partners[line]);
    sum += entry == matrix.rows[line].end() ? -HUGE_VAL : std::log2(std::abs(entry->second));
  }
  return sum;
}

ValuedMatrix random_values(Vertex size, Vertex entries, int exponents, Random& random) {
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(size)};
  for (Vertex count = 0; count < entries; ++count) {
    const double value = std::ldexp(random.below(19) - 9, random.below(2 * exponents + 1) - exponents);
    matrix.rows[random.below(size)][random.below(size)] = value;
  }
  return matrix;
}

/// The scaling proves that no other matching is much better.
void expect_scaled(const ValuedMatrix& matrix, const detail::Matching& matching) {
  for (Vertex column = 0; column < matrix.size(); ++column) {
    for (const auto& [row, value] : matrix.rows[column]) {
      const double scaled =
          std::ldexp(std::abs(value), matching.row_exponents[row] + matching.column_exponents[column]);
      ASSERT_LE(scaled, 2.001);
      ASSERT_GE(scaled, row == matching.row_of_column[column] ? 0.499 : 0);
    }
  }
}

TEST(Matching, HasTheLargestProductOfAllOrSaysThatThereIsNone) {
  Random random(1);
  int singular = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const Vertex size = 1 + random.below(6);
    const ValuedMatrix matrix = random_values(size, size * (1 + random.below(5)), trial % 3 * 500, random);
    std::vector<Vertex> partners(size);
    std::iota(partners.begin(), partners.end(), 0);
    double best = -HUGE_VAL;
    do {
      best = std::max(best, log_product(matrix, partners));
    } while (std::next_permutation(partners.begin(), partners.end()));
    if (best == -HUGE_VAL) {
      EXPECT_THROW(detail::match_rows(ColumnsOf(matrix)), detail::SingularPattern);
      ++singular;
      continue;
    }
    const detail::Matching matching = detail::match_rows(ColumnsOf(matrix));
    EXPECT_NEAR(log_product(matrix, matching.row_of_column), best, 1e-3);
    expect_scaled(matrix, matching);
  }
  EXPECT_GT(singular, 100);
  EXPECT_LT(singular, 400);
}

TEST(Matching, ScalesALargeRandomMatrix) {
  Random random(2);
  ValuedMatrix matrix = random_values(3000, 12000, 20, random);
  for (Vertex line = 0; line < matrix.size(); ++line)
    matrix.rows[line][(7 * line + 1) % matrix.size()] = 1e-9;
  const detail::Matching matching = detail::match_rows(ColumnsOf(matrix));
  EXPECT_NO_THROW(Permutation::from_old_of_new(matching.row_of_column));
  expect_scaled(matrix, matching);
}

TEST(Matching, NamesALineOfASingularPattern) {
  const auto matching = [](const ValuedMatrix& matrix) {
    return [matrix] { detail::match_rows(ColumnsOf(matrix)); };
  };
  EXPECT_THAT(matching({{{{0, 1}, {1, 1}}, {{1, 0}}}}),
              fails_with<detail::SingularPattern>("column 1 (counted from 0) has no"));
  EXPECT_THAT(matching({{{{1, 1}}, {{1, 1}}}}),
              fails_with<detail::SingularPattern>("row 0 (counted from 0) has no"));
  EXPECT_THAT(matching({{{{1, 1}, {2, 1}}, {{0, 1}}, {{0, 1}}}}),
              fails_with<detail::SingularPattern>("column 2 (counted from 0) is among"));
}

LuPlan plan_of(const ValuedMatrix& matrix, LuPivoting pivoting = {}) {
  return plan_lu(ColumnsOf(matrix), pivoting, with_preset(Preset::Auto));
}

TEST(LuPlan, LeavesAShuffledTriangleWithoutFill) {
  Random random(3);
  const Vertex size = 500;
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(size)};
  for (Vertex line = 0; line < size; ++line) {
    for (const Vertex other : {line, random.below(line + 1), random.below(line + 1)})
      matrix.rows[line * 7 % size][other * 11 % size] = 1;
  }
  const LuPlan plan = plan_of(matrix);
  const Permutation rows = Permutation::from_old_of_new(plan.rows);
  std::vector<std::array<int, 2>> beside_pivot(size);  // In its column of L, and in its row of U.
  for (Vertex column = 0; column < size; ++column) {
    for (const auto& entry : matrix.rows[plan.columns[column]]) {
      const Vertex row = rows.new_of_old()[entry.first];
      if (row != column) ++beside_pivot[std::min(row, column)][int{row < column}];
    }
  }
  for (const auto& [below, right] : beside_pivot) EXPECT_EQ(below * right, 0);
}

TEST(LuPlan, LeavesAFullBandAsItIs) {
  ValuedMatrix band{std::vector<std::map<Vertex, double>>(200)};
  for (Vertex line = 0; line < band.size(); ++line) {
    for (Vertex other = std::max(0, line - 3); other <= line; ++other)
      band.set(line, other, 1 + (line - other) % 2);
  }
  EXPECT_EQ(plan_of(band).columns, Permutation::identity(band.size()).old_of_new());
  EXPECT_EQ(plan_of(band).rows, plan_of(band).columns);
}

TEST(LuPlan, ChoosesByTheKindOfMatrix) {
  const ValuedMatrix saddle = darcy(grid(12, 12, 12));
  ValuedMatrix windy{std::vector<std::map<Vertex, double>>(1728)};
  for (const auto& [one, other] : edges_of(grid(12, 12, 12))) {
    windy.rows[one][one] = windy.rows[other][other] = 6;
    windy.rows[one][other] = 20;
    windy.rows[other][one] = -22;
  }
  EXPECT_EQ(plan_of(windy).kind, LuPlan::Kind::Symmetric);
  EXPECT_FALSE(detail::needs_matching(ColumnsOf(saddle)));
  ValuedMatrix shifted = saddle;
  std::rotate(shifted.rows.begin(), shifted.rows.begin() + 100, shifted.rows.end());
  EXPECT_EQ(plan_of(shifted).kind, LuPlan::Kind::Matched);
  EXPECT_TRUE(detail::needs_matching(ColumnsOf(shifted)));

  const LuPlan strict = plan_of(shifted, {LuPivoting::Kind::Threshold, 1});
  EXPECT_EQ(strict.kind, LuPlan::Kind::Columns);
  EXPECT_EQ(strict.row_exponents, std::vector<int>(saddle.size()));

  ValuedMatrix ones{std::vector<std::map<Vertex, double>>(900)};
  for (const auto& [one, other] : edges_of(grid(30, 30))) {
    for (const Vertex line : {one, other}) ones.rows[line][one] = ones.rows[line][other] = 1;
  }
  std::rotate(ones.rows.begin(), ones.rows.begin() + 100, ones.rows.end());
  EXPECT_EQ(plan_of(ones).kind, LuPlan::Kind::Columns) << "its pivots cancel";
}

TEST(Matching, KeepsTheDiagonalAmongEqualEntries) {
  const ValuedMatrix ones{{{{1, 1}, {3, 1}}, {{1, 1}, {2, 1}}, {{1, 1}, {2, 1}}, {{0, 1}}}};
  EXPECT_EQ(detail::match_rows(ColumnsOf(ones)).row_of_column, std::vector({3, 1, 2, 0}));
}

TEST(LuPlan, ScalesTheRowsOfTheTopSeparatorDown) {
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(1024)};
  for (const auto& [one, other] : edges_of(grid(32, 32))) matrix.set(one, other, -1);
  for (Vertex row = 0; row < matrix.size(); ++row) matrix.set(row, row, 4);
  const LuPlan plan = plan_of(matrix);
  EXPECT_EQ(plan.row_exponents.front() - plan.row_exponents.back(), 10);
}

TEST(LuPlan, LeavesAWidelySpreadDiagonalToTheSolverUnlessARowIsDense) {
  ValuedMatrix matrix = darcy(grid(20, 20));
  EXPECT_FALSE(detail::needs_partial_pivoting(ColumnsOf(matrix)));
  Random random(4);
  for (Vertex row = 0; row < matrix.size(); ++row) {
    if (matrix.rows[row].count(row) != 0) matrix.rows[row][row] *= random.below(2) == 0 ? 1e-5 : 1e5;
  }
  EXPECT_TRUE(detail::needs_partial_pivoting(ColumnsOf(matrix)));
  for (Vertex row = 1; row < 200; ++row) matrix.set(0, row, 1);
  EXPECT_FALSE(detail::needs_partial_pivoting(ColumnsOf(matrix)));
}

}  // namespace
}  // namespace terrace::testing
