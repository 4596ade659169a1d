#include <gtest/gtest.h>

#include <cmath>

#include "terrace/metrics.hpp"
#include "terrace/saddle_point.hpp"
#include "terrace/terrace.h"
#include "test_support/matchers.hpp"
#include "test_support/saddle_mixtures.hpp"

namespace terrace::testing {
namespace {

Permutation placed(const ValuedMatrix& matrix, const Permutation& order, bool lower_only = false) {
  const ValuedMatrix::Arrays arrays = matrix.arrays(lower_only);
  return place_constraints(matrix.graph(), order, arrays.offsets.data(), arrays.indices.data(),
                           arrays.values.data());
}

/// By dense elimination without pivoting.
double least_pivot(const ValuedMatrix& matrix, const Permutation& order) {
  const Vertex size = matrix.size();
  std::vector<std::vector<double>> dense(size, std::vector<double>(size));
  for (Vertex row = 0; row < size; ++row) {
    for (const auto& [column, value] : matrix.rows[row])
      dense[order.new_of_old()[row]][order.new_of_old()[column]] = value;
  }
  double least = HUGE_VAL;
  for (Vertex pivot = 0; pivot < size && least > 0; ++pivot) {
    least = std::min(least, std::abs(dense[pivot][pivot]));
    for (Vertex row = pivot + 1; row < size; ++row) {
      const double factor = dense[row][pivot] / dense[pivot][pivot];
      for (Vertex column = pivot; column < size && factor != 0; ++column)
        dense[row][column] -= factor * dense[pivot][column];
    }
  }
  return least;
}

/// Small whole numbers in B make many of its submatrices singular, and some entries are stored zeros.
ValuedMatrix random_kkt(Vertex unknowns, Vertex constraints, Random& random) {
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(unknowns + constraints)};
  for (Vertex row = 0; row < unknowns; ++row) {
    matrix.set(row, row, 3);
    if (row > 0) matrix.set(row, row - 1, -1);
    for (int count = 1 + random.below(3); count > 0; --count)
      matrix.set(row, unknowns + random.below(constraints), random.below(3) - 1);
  }
  return matrix;
}

TEST(SaddlePoint, NoPivotVanishesUnderAnyOrderIfTheConstraintsHaveFullRank) {
  Random random(1);
  int broken_before = 0;
  for (int round = 0; round < 1500; ++round) {
    const ValuedMatrix matrix = round % 3 == 0
                                    ? darcy(random_connected(2 + random.below(8), 4, random))
                                    : random_kkt(6 + random.below(12), 1 + random.below(5), random);
    if (least_pivot(matrix, Permutation::identity(matrix.size())) < 1e-9) continue;  // B lacks rank.
    const Permutation order = random_permutation(matrix.size(), random);
    broken_before += static_cast<int>(least_pivot(matrix, order) < 1e-9);
    ASSERT_GT(least_pivot(matrix, placed(matrix, order, round % 2 == 0)), 1e-4) << round;
  }
  EXPECT_GT(broken_before, 500);
}

TEST(SaddlePoint, MixedPoissonCostsLittleFillHoweverItsRowsAreScaled) {
  Random random(2);
  ValuedMatrix matrix = darcy(grid(10, 10, 10));
  const Graph graph = matrix.graph();
  const Permutation order = level_nd(graph);
  for (int round = 0; round < 2; ++round) {
    EXPECT_LT(factor_size(graph, placed(matrix, order)).nonzeros, factor_size(graph, order).nonzeros * 5 / 4);
    for (Vertex row = 0; row < matrix.size(); ++row) {
      const double scale = std::pow(10, random.below(7) - 3);
      for (const auto& [column, value] : std::map(matrix.rows[row]))
        matrix.set(row, column, value * scale * (row == column ? scale : 1));
    }
  }
}

TEST(SaddlePoint, AChainThatAmplifiesKeepsItsPivotsLarge) {
  constexpr Vertex kSteps = 60;
  for (const bool is_grounded : {false, true}) {
    ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(2 * kSteps + 1)};
    for (Vertex row = 0; row < matrix.size(); ++row) {
      matrix.set(row, row, 1 - row % 2);
      if (row > 0 || !is_grounded) matrix.set(row, std::max(row, 1) - 1, row % 2 == 0 ? 3 : 1);
    }
    matrix.set(0, 0, 1);
    if (!is_grounded) matrix.set(0, 1, 0);
    EXPECT_GT(least_pivot(matrix, placed(matrix, Permutation::identity(matrix.size()))), 1e-5);
  }
}

TEST(SaddlePoint, ARowZeroedForABoundaryConditionFreesNoConstraint) {
  // Row 0 has lost its entry for the constraint, row 1, which therefore needs row 2.
  const std::vector<int> offsets{0, 1, 3, 5};
  const std::vector<int> indices{0, 0, 2, 1, 2};
  const std::vector<float> values{1, 1, 1, 1, 1};
  const Graph graph = Graph::from_pattern(3, offsets.data(), indices.data());
  const Permutation order =
      place_constraints(graph, Permutation::identity(3), offsets.data(), indices.data(), values.data());
  EXPECT_EQ(order.old_of_new().back(), 1);
}

TEST(SaddlePoint, AnUnknownThatOnlyConstraintsHoldComesAfterThem) {
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(3)};
  matrix.set(0, 1, 1);
  matrix.set(1, 2, 1);
  matrix.set(2, 2, 1);
  EXPECT_EQ(placed(matrix, Permutation::identity(3)).old_of_new(), std::vector<Vertex>({2, 1, 0}));
}

TEST(SaddlePoint, EachFloatingPartKeepsAPivotForItsMultiplier) {
  Random random(4);
  for (int round = 0; round < 300; ++round) {
    const ValuedMatrix matrix =
        mean_value(random_connected(2 + random.below(20), 3, random), round % 2 * -1e-15);
    EXPECT_LT(least_pivot(matrix, Permutation::identity(matrix.size())), 1e-12);
    EXPECT_GT(least_pivot(matrix, placed(matrix, random_permutation(matrix.size(), random), round % 3 == 0)),
              1e-2)
        << round;
  }
}

TEST(SaddlePoint, TheAnswerDoesNotDependOnAComplexFactor) {
  const ValuedMatrix matrix = saddle_mixture(3, 0, 200).matrix;
  const ValuedMatrix::Arrays arrays = matrix.arrays();
  const Permutation order = level_nd(matrix.graph());
  std::vector<std::complex<double>> turned;
  turned.reserve(arrays.values.size());
  for (const double value : arrays.values) turned.emplace_back(0, -value);
  EXPECT_NE(placed(matrix, order).old_of_new(), order.old_of_new());
  EXPECT_EQ(
      place_constraints(matrix.graph(), order, arrays.offsets.data(), arrays.indices.data(), turned.data())
          .old_of_new(),
      placed(matrix, order).old_of_new());
}

TEST(SaddlePoint, ADiagonalOfOneKindChangesNothing) {
  Random random(3);
  const Permutation order = random_permutation(20, random);
  for (const double diagonal : {0.0, 2.0}) {
    ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(20)};
    for (const auto& [row, column] : edges_of(grid(4, 5))) matrix.set(row, column, 1);
    for (Vertex row = 0; row < 20; ++row) matrix.set(row, row, diagonal);
    EXPECT_EQ(placed(matrix, order).old_of_new(), order.old_of_new());
  }
}

TEST(SaddlePoint, BadInputIsNamed) {
  const ValuedMatrix matrix = darcy(path(3));
  ValuedMatrix::Arrays arrays = matrix.arrays();
  const auto placing = [&](Vertex size, const double* values) {
    return [&, size, values] {
      place_constraints(matrix.graph(), Permutation::identity(size), arrays.offsets.data(),
                        arrays.indices.data(), values);
    };
  };
  EXPECT_THAT(placing(2, arrays.values.data()), fails_with("the permutation has 2 entries"));
  EXPECT_THAT(placing(matrix.size(), nullptr), fails_with("values array is null"));
  arrays.indices.back() = 99;
  EXPECT_THAT(placing(matrix.size(), arrays.values.data()), fails_with("out of range"));
}

TEST(SaddlePoint, CCallersGetTheSameOrderInEitherBase) {
  const ValuedMatrix matrix = darcy(grid(5, 4));
  const Permutation order = level_nd(matrix.graph());
  const ValuedMatrix::Arrays arrays = matrix.arrays();
  std::vector<std::int32_t> narrow = order.old_of_new();
  ASSERT_EQ(terrace_place_constraints_32(matrix.size(), arrays.offsets.data(), arrays.indices.data(),
                                         arrays.values.data(), nullptr, narrow.data(), nullptr),
            TERRACE_OK);
  EXPECT_EQ(narrow, placed(matrix, order).old_of_new());

  const auto from_one = [](const std::vector<std::int32_t>& items) {
    std::vector<std::int64_t> result(items.begin(), items.end());
    for (std::int64_t& item : result) ++item;
    return result;
  };
  terrace_options options{};
  options.base = 1;
  std::vector<std::int64_t> wide = from_one(order.old_of_new());
  const auto place = [&] {
    return terrace_place_constraints_64(matrix.size(), from_one(arrays.offsets).data(),
                                        from_one(arrays.indices).data(), arrays.values.data(), &options,
                                        wide.data(), nullptr);
  };
  ASSERT_EQ(place(), TERRACE_OK);
  EXPECT_EQ(wide, from_one(narrow));
  wide[0] = wide[1];
  EXPECT_EQ(place(), TERRACE_INVALID_INPUT);
}

}  // namespace
}  // namespace terrace::testing
