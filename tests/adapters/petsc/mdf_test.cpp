#include <gmock/gmock.h>

#include "test_support/petsc.hpp"

namespace terrace::testing {
namespace {

/// Diffusion on a grid whose ties vary a thousandfold. Each point has `fields` coupled rows.
ValuedMatrix layered_rock(Vertex fields) {
  Random random(1);
  const Graph graph = grid(30, 30);
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(std::size_t{900} * fields)};
  const auto add = [&](Vertex one, Vertex other, double value) {
    for (Vertex row = 0; row < fields; ++row) {
      for (Vertex column = 0; column < fields; ++column)
        matrix.rows[one * fields + row][other * fields + column] += value * (row == column ? 1 : 0.2);
    }
  };
  add(0, 0, 1);
  for (const auto& [one, other] : edges_of(graph)) {
    const double tie = 1.0 / (1 << random.below(11));
    for (const Vertex row : {one, other}) {
      for (const Vertex column : {one, other}) add(row, column, row == column ? tie : -tie);
    }
  }
  return matrix;
}

PetscInt iterations_of(Mat matrix, const std::string& options, const std::string& type) {
  const Solved solved(matrix,
                      "-ksp_type cg -ksp_rtol 1e-10 " + options + "pc_factor_mat_ordering_type " + type);
  EXPECT_LT(solved.error(), 1e-5) << options << type;
  PetscInt count = 0;
  check(KSPGetIterationNumber(solved.solver(), &count));
  return count;
}

using Incomplete = PetscTest;

TEST_F(Incomplete, MdfSavesIterationsInEachFormat) {
  for (const auto& [type, fields, options] : {std::tuple(MATAIJ, 1, "-pc_type icc -"),
                                              {MATAIJ, 1, "-pc_type ilu -"},
                                              {MATAIJ, 1, "-pc_type ilu -pc_factor_levels 1 -"},
                                              {MATAIJ, 1, "-pc_type bjacobi -sub_pc_type icc -sub_"},
                                              {MATAIJ, 3, "-pc_type ilu -"},
                                              {MATAIJ, 7, "-pc_type ilu -"},
                                              {MATBAIJ, 3, "-pc_type ilu -"}}) {
    Mat matrix = matrix_of(layered_rock(fields), type, fields);
    const std::string said = said_during([&, given = std::string(options)] {
      EXPECT_LT(iterations_of(matrix, given, "mdf"),
                0.8 * static_cast<double>(iterations_of(matrix, given, "rcm")))
          << given;
    });
    EXPECT_EQ(said, "");
  }
}

TEST_F(Incomplete, ASolverThatCannotUseMdfRunsAsItWouldAlone) {
  Mat matrix = matrix_of(layered_rock(1));
  const std::int64_t alone = entries_of(Solved(matrix, "-pc_type lu").factor());
  EXPECT_THAT(said_during([&] {
                EXPECT_EQ(entries_of(Solved(matrix, "-pc_type lu -pc_factor_mat_ordering_type mdf").factor()),
                          alone);
              }),
              ::testing::HasSubstr("for a direct solver, use levelnd"));
  Mat blocks = matrix_of(layered_rock(1), MATBAIJ);
  EXPECT_THAT(said_during([&] {
                EXPECT_EQ(iterations_of(blocks, "-pc_type icc -", "mdf"),
                          iterations_of(blocks, "-pc_type icc -", "natural"));
              }),
              ::testing::HasSubstr("natural order only"));
}

}  // namespace
}  // namespace terrace::testing
