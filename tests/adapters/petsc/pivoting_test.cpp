// An order must cost neither the answer nor a solver's own pivoting. Run on 1, 2 and 3 ranks.
#include <algorithm>
#include <numeric>

#include "test_support/matchers.hpp"
#include "test_support/petsc.hpp"

namespace terrace::testing {
namespace {

/// The solvers that do not pivot, and run on this many ranks.
std::vector<std::string> static_solvers(const std::string& type = "levelnd") {
  std::vector<std::string> solvers;
  if (rank_count() == 1) solvers = {with("petsc", true, type), with("petsc", false, type)};
#ifdef PETSC_HAVE_SUPERLU_DIST
  solvers.push_back(with("superlu_dist", true, type));
#endif
  return solvers;
}

/// Equations listed in another order than their unknowns, with `diagonal` where the pivots should be.
ValuedMatrix misaligned(Vertex side, double diagonal) {
  const Graph graph = grid(side, side);
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(graph.size())};
  for (Vertex row = 0; row < graph.size(); ++row) {
    const Vertex equation = (row + side + 1) % graph.size();
    for (const Vertex column : neighbors_of(graph, equation)) matrix.rows[row][column] = -1;
    matrix.rows[row][equation] = 5;
    matrix.rows[row][row] = diagonal;
  }
  return matrix;
}

TEST_F(Solvers, AFloatingBodyIsSolvedWithoutAWord) {
  for (const double corner : {0.0, -1e-14}) {
    Mat matrix = matrix_of(mean_value(grid(41, 40), corner), MATAIJ, 1, PETSC_COMM_WORLD);
    for (const std::string& solver : static_solvers())
      EXPECT_EQ(said_during([&] { EXPECT_LT(Solved(matrix, solver).error(), 1e-8) << solver; }), "");
  }
}

TEST_F(Solvers, NewValuesOnAnOldPatternGetANewOrder) {
  ValuedMatrix definite = darcy(grid(6, 6, 5));
  ValuedMatrix singular_pivots = definite;
  for (Vertex row = definite.size() - 6 * 6 * 5; row < definite.size(); ++row) {
    definite.set(row, row, 99);
    singular_pivots.set(row, row, 0);
  }
  for (const std::string& solver : static_solvers()) {
    Mat matrix = matrix_of(definite, MATAIJ, 1, PETSC_COMM_WORLD);
    Solved solved(matrix, solver + " -ksp_error_if_not_converged");
    check(MatCopy(matrix_of(singular_pivots, MATAIJ, 1, PETSC_COMM_WORLD), matrix, SAME_NONZERO_PATTERN));
    EXPECT_EQ(said_during([&] { EXPECT_LT(solved.error_of_every_use(false), 1e-9) << solver; }), "");
  }
}

TEST_F(Solvers, ABadFactorIsMadeAgainInTheSolversOwnOrder) {
  Mat matrix = matrix_of(mean_value(grid(30, 30), 0));
  const std::string said = said_during([&] {
    for (const bool is_lu : {true, false}) {
      Solved solved(matrix, with("petsc", is_lu) + " -mat_ordering_terrace_saddle_point false");
      EXPECT_EQ(entries_of(solved.factor()), entries_of(Solved(matrix, with("petsc", is_lu, "")).factor()));
      EXPECT_LT(solved.error_of_every_use(), 1e-7);
    }
  });
  EXPECT_EQ(std::count(said.begin(), said.end(), '\n'), 1) << said;
  EXPECT_THAT(said, HasSubstr("was made again under the solver's own ordering"));
}

TEST_F(Solvers, AFactorThatNoOrderMendsIsNamedWithTheRemedy) {
  Mat matrix = matrix_of(misaligned(20, 1e-3));
  const std::string said = said_during([&] {
    const Solved solved(matrix, with("petsc", true, "sloan"));
    EXPECT_EQ(solved.has_failed(), Solved(matrix, with("petsc", true, "")).has_failed());
  });
  EXPECT_THAT(said, HasSubstr("inaccurate or singular, under sloan"));
  EXPECT_THAT(said, HasSubstr("-pc_factor_mat_solver_type mumps"));
}

TEST_F(Solvers, AFailureIsStillAnErrorIfTheUserWantsOne) {
  Mat matrix = matrix_of(ValuedMatrix{{{{0, 1}, {1, 1}}, {{0, 1}, {1, 1}}}});
  EXPECT_THAT([&] { Solved(matrix, with("petsc", true) + " -ksp_error_if_not_converged"); },
              fails_with<std::runtime_error>("Zero pivot"));
}

TEST_F(Solvers, PetscsLuAndIluGetMatchedRowsWhereTheDiagonalIsWeak) {
  for (const double diagonal : {0.0, 1e-9, 1e-3}) {
    Mat matrix = matrix_of(misaligned(20, diagonal));
    const std::string said = said_during([&] {
      EXPECT_LT(Solved(matrix, with("petsc", true)).error_of_every_use(), 1e-10);
      EXPECT_LT(Solved(matrix,
                       std::string("-ksp_type gmres -ksp_rtol 1e-12 -ksp_max_it 30 -pc_type ilu") + kLevelNd)
                    .error(),
                1e-9);
    });
    EXPECT_EQ(said, "");
    IS rows = nullptr;
    IS columns = nullptr;
    check(MatGetOrdering(matrix, "levelnd", &rows, &columns));
    EXPECT_EQ(indices_of(rows), indices_of(columns));
    check(ISDestroy(&rows));
    check(ISDestroy(&columns));
  }
}

TEST_F(Solvers, ShuffledRowsFillNoMoreThanRowsInOrder) {
  const Graph graph = grid(30, 30);
  ValuedMatrix shuffled{std::vector<std::map<Vertex, double>>(graph.size())};
  for (Vertex row = 0; row < graph.size(); ++row) {
    std::map<Vertex, double>& equation = shuffled.rows[row * 77 % graph.size()];
    for (const Vertex column : neighbors_of(graph, row)) equation[column] = -1;
    equation[row] = 5;
  }
  const Solved solved(matrix_of(shuffled), with("petsc", true));
  EXPECT_LT(solved.error(), 1e-12);
  EXPECT_LT(entries_of(solved.factor()),
            21 * entries_of(Solved(matrix_of(graph), with("petsc", true)).factor()) / 20);
}

TEST_F(Solvers, MatchedEntriesAreNoZeroPivotsHoweverSmall) {
  ValuedMatrix tiny = misaligned(8, 0);
  for (auto& entry : tiny.rows[5]) entry.second *= 1e-20;
  EXPECT_LT(Solved(matrix_of(tiny), with("petsc", true)).error(), 1e-10);
}

TEST_F(Solvers, SolvesAreRefinedWhereNoOrderIsAccurateEnough) {
  // A regular matrix in which any two neighbours form a nearly singular block.
  ValuedMatrix cancelling{std::vector<std::map<Vertex, double>>(3)};
  for (Vertex row = 0; row < 3; ++row) {
    cancelling.set(row, row, 0.7 + 1e-8 * (row + 1));
    cancelling.set(row, (row + 1) % 3, -0.7);
  }
  Mat matrix = matrix_of(cancelling);
  EXPECT_GT(Solved(matrix, with("petsc", true, "")).error(), 1e-10);
  EXPECT_EQ(said_during([&] { EXPECT_LT(Solved(matrix, with("petsc", true)).error(), 1e-13); }), "");
}

TEST_F(Solvers, RowsAreMatchedOnceTheSymmetricOrderHasFailed) {
  ValuedMatrix pairs{std::vector<std::map<Vertex, double>>(100)};
  for (Vertex row = 0; row + 1 < pairs.size(); ++row) pairs.set(row, row + 1, row % 2 == 0 ? 3 : 1);
  pairs.set(50, 50, 1);
  pairs.set(0, 0, 1e-30);
  const std::string said = said_during(
      [&] { EXPECT_LT(Solved(matrix_of(pairs), with("petsc", true)).error_of_every_use(), 1e-10); });
  EXPECT_EQ(said, "");
}

#ifdef PETSC_HAVE_MUMPS
constexpr PetscInt kOrderingUsed = 7;
constexpr PetscInt kGiven = 1;

std::function<void(PC)> with_control(PetscInt number, PetscInt value) {
  return [=](PC preconditioner) {
    Mat factor = nullptr;
    check(PCFactorSetUpMatSolverType(preconditioner));
    check(PCFactorGetMatrix(preconditioner, &factor));
    check(MatMumpsSetIcntl(factor, number, value));
  };
}

TEST_F(Solvers, MumpsKeepsWhatTheUserChoseByOptionOrCall) {
  Mat matrix = matrix_of(darcy(grid(7, 6, 5)), MATAIJ, 1, PETSC_COMM_WORLD);
  const std::string said = said_during([&] {
    for (int round = 0; round < 2; ++round) {
      EXPECT_EQ(
          figure_of(Solved(matrix, with("mumps", true) + " -mat_mumps_icntl_7 2").factor(), kOrderingUsed),
          2);
      EXPECT_EQ(
          figure_of(Solved(matrix, with("mumps", true), with_control(7, 2)).factor(), kOrderingUsed),
          figure_of(Solved(matrix, with("mumps", true, ""), with_control(7, 2)).factor(), kOrderingUsed));
    }
  });
  EXPECT_EQ(said,
            "Terrace: levelnd has no effect: -mat_mumps_icntl_7 chooses another ordering.\n"
            "Terrace: levelnd has no effect: the program's ICNTL(7) chooses another ordering.\n");
  const Solved roomy(matrix, with("mumps", true), with_control(14, 333));
  PetscInt spare = 0;
  check(MatMumpsGetIcntl(roomy.factor(), 14, &spare));
  EXPECT_EQ(spare, 333);
  EXPECT_EQ(figure_of(roomy.factor(), kOrderingUsed), kGiven);
}

TEST_F(Solvers, MumpsIsLeftToMatchRows) {
  ValuedMatrix light = darcy(grid(12, 12, 12));
  for (Vertex row = 0; row < light.size() - 12 * 12 * 12; ++row) {
    for (auto& [column, value] : light.rows[row]) value *= column < light.size() - 12 * 12 * 12 ? 1e-4 : 1;
  }
  Mat tiny = matrix_of(misaligned(40, 1e-9));
  const std::string said = said_during([&] {
    for (const auto& [matrix, is_lu] : {std::pair(matrix_of(light), false), {tiny, true}}) {
      const Solved solved(matrix, with("mumps", is_lu));
      // Some versions run out of memory in their own order for the first, and then get ours.
      if (is_lu) EXPECT_NE(figure_of(solved.factor(), kOrderingUsed), kGiven);
      EXPECT_LT(solved.error(), 1e-8);
    }
    EXPECT_NE(figure_of(Solved(matrix_of(grid(9, 9)), with("mumps", true), with_control(6, 5)).factor(),
                        kOrderingUsed),
              kGiven);
  });
  EXPECT_THAT(said, HasSubstr("need row exchanges"));
  EXPECT_THAT(said, HasSubstr("ICNTL(6) asks for a matching"));
}

TEST_F(Solvers, MumpsGetsItsBlocksWhole) {
  Mat matrix = matrix_of(grid(12, 9, 8), MATAIJ, 1, PETSC_COMM_WORLD);
  const auto expect_ours = [&](const std::string& options, const std::function<void(PC)>& adjust) {
    const Solved solved(matrix, with("mumps", true) + options, adjust);
    EXPECT_EQ(figure_of(solved.factor(), kOrderingUsed), kGiven) << options;
    EXPECT_LT(solved.error(), 1e-10) << options;
  };
  expect_ours(" -mat_mumps_icntl_15 -3", nullptr);
  expect_ours("", with_control(15, -4));
#if PETSC_VERSION_GE(3, 24, 0)
  matrix = matrix_of(grid(12, 9, 8));
  std::vector<PetscInt> sizes;
  for (int triple = 0; triple < 12 * 9; ++triple) sizes.insert(sizes.end(), {1, 5, 2});
  check(MatSetVariableBlockSizes(matrix, static_cast<PetscInt>(sizes.size()), sizes.data()));
  expect_ours(" -mat_mumps_icntl_15 1", nullptr);
  expect_ours("", nullptr);
#endif
}
#endif

#ifdef PETSC_HAVE_SUPERLU_DIST
TEST_F(Solvers, SuperLuDistTakesASaddlePointWhereItMatchesNoRows) {
  Mat matrix = matrix_of(darcy(grid(7, 7, 7)), MATAIJ, 1, PETSC_COMM_WORLD);
  const bool has_matching =
      from_rank_zero(
          Solved(matrix_of(path(9), MATAIJ, 1, PETSC_COMM_WORLD), with("superlu_dist", true, "")).view())
          .find("NOROWPERM") == std::string::npos;
  const std::string said = said_during([&] {
    const Solved solved(
        matrix, with("superlu_dist", true) + (has_matching ? " -mat_superlu_dist_rowperm NOROWPERM" : ""));
    EXPECT_LT(solved.error(), 1e-9);
    EXPECT_THAT(from_rank_zero(solved.view()), HasSubstr("Column permutation NATURAL"));
  });
  EXPECT_EQ(said, "");
}

TEST_F(Solvers, SuperLuDistSurvivesALongThinGraph) {
  for (const Graph& graph : {path(40000), side_by_side(grid(330, 330), grid(14000, 2))})
    EXPECT_LT(Solved(matrix_of(graph, MATAIJ, 1, PETSC_COMM_WORLD), with("superlu_dist", true)).error(),
              1e-10);
}

#ifndef PETSC_USE_64BIT_INDICES
int matchings = 0;

// Debian's and conda-forge's SuperLU_DIST lack MC64. These stand in for it, and keep every row where it is.
extern "C" int mc64id_dist(int* controls) {
  std::fill_n(controls, 10, 0);
  return 0;
}

extern "C" int mc64ad_dist(int* /*job*/, const int* size, int* /*entries*/, int* /*offsets*/, int* /*rows*/,
                           double* /*values*/, int* matched, int* match, int* /*room*/, int* /*scratch*/,
                           int* /*room*/, double* log_scales, int* /*controls*/, int* status) {
  ++matchings;
  *matched = *size;
  *status = 0;
  std::iota(match, match + *size, 1);
  std::fill_n(log_scales, 2 * *size, 0);
  return 0;
}

TEST_F(Solvers, SuperLuDistKeepsItsRowMatching) {
  const std::string options = with("superlu_dist", true) + " -mat_superlu_dist_rowperm LargeDiag_MC64";
  Mat matrix = matrix_of(grid(9, 9), MATAIJ, 1, PETSC_COMM_WORLD);
  {
    Solved solved(matrix, options);
    matchings = 0;
    EXPECT_LT(solved.error_of_every_use(false), 1e-10);
    EXPECT_EQ(matchings, int{own_rank() == 0});
    EXPECT_THAT(from_rank_zero(solved.view()), HasSubstr("Column permutation NATURAL"));
  }
  const std::string said = said_during([&] {
    const Solved solved(matrix_of(mean_value(grid(9, 9), 0), MATAIJ, 1, PETSC_COMM_WORLD), options);
    EXPECT_THAT(from_rank_zero(solved.view()), HasSubstr("Row permutation LargeDiag_MC64"));
  });
  EXPECT_THAT(said, HasSubstr("-mat_superlu_dist_rowperm NOROWPERM keeps ours"));
}
#endif
#endif

}  // namespace
}  // namespace terrace::testing
