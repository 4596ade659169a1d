// The check of a factor in PETSc's solvers. Run on 1 and 2 ranks, and apart from the other tests, because a
// notice is said once.
#include <cmath>

#include "test_support/matchers.hpp"
#include "test_support/petsc.hpp"

namespace terrace::testing {
namespace {

using Check = PetscTest;

/// The package and whether it is LU, for each solver that runs on this many ranks.
std::vector<std::pair<std::string, bool>> direct_solvers() {
  std::vector<std::pair<std::string, bool>> solvers;
  if (rank_count() == 1) solvers = {{"petsc", true}, {"petsc", false}};
#ifdef PETSC_HAVE_MUMPS
  solvers.insert(solvers.end(), {{"mumps", true}, {"mumps", false}});
#endif
#ifdef PETSC_HAVE_SUPERLU_DIST
  solvers.emplace_back("superlu_dist", true);
#endif
  return solvers;
}

/// A factor that is made again gets a new number.
PetscObjectId number_of(Mat factor) {
  PetscObjectId number = 0;
  check(PetscObjectGetId(reinterpret_cast<PetscObject>(factor), &number));
  return number;
}

Mat make_factor(PC preconditioner) {
  Mat factor = nullptr;
  check(PCFactorSetUpMatSolverType(preconditioner));
  check(PCFactorGetMatrix(preconditioner, &factor));
  return factor;
}

bool is_factored_once(Mat matrix, const std::string& options) {
  PetscObjectId first = 0;
  const Solved solved(matrix, options,
                      [&](PC preconditioner) { first = number_of(make_factor(preconditioner)); });
  return number_of(solved.factor()) == first;
}

bool has_our_order(const Solved& solved) {
  return from_rank_zero(solved.view()).find("matrix ordering: levelnd") != std::string::npos;
}

/// A Poisson problem whose equations are listed `shift` places late.
ValuedMatrix late_rows(Vertex side, Vertex shift) {
  ValuedMatrix matrix = diffusion(grid(side, side), 1e-3);
  std::rotate(matrix.rows.begin(), matrix.rows.begin() + shift, matrix.rows.end());
  return matrix;
}

TEST_F(Check, WhatIsMeantToBeInexactIsLeftAlone) {
  Mat indefinite = matrix_of(diffusion(grid(20, 20), -0.7));
  const std::string said = said_during([&] {
    EXPECT_TRUE(
        is_factored_once(indefinite, with("petsc", false) + " -pc_factor_shift_type positive_definite"));
#ifdef PETSC_HAVE_MUMPS
    Mat singular = matrix_of(diffusion(grid(14, 14, 14), 0), MATAIJ, 1, PETSC_COMM_WORLD);
    for (const char* mode : {" -mat_mumps_icntl_24 1", " -mat_mumps_icntl_35 2 -mat_mumps_cntl_7 1e-2"})
      EXPECT_TRUE(is_factored_once(singular, with("mumps", false) + mode)) << mode;
    PC partial = nullptr;  // It can give a determinant, but no solution.
    check(PetscOptionsInsertString(nullptr, "-mat_mumps_icntl_35 0 -mat_mumps_icntl_31 1"));
    check(PCCreate(PETSC_COMM_SELF, &partial));
    check(PCSetOperators(partial, indefinite, indefinite));
    check(PCSetFromOptions(partial));
    check(PCSetUp(partial));
    check(PCDestroy(&partial));
#endif
  });
  EXPECT_EQ(said, "");
}

TEST_F(Check, HugeRowsHideNoError) {
  ValuedMatrix waves = diffusion(grid(30, 30), -1);
  for (Vertex row = 0; row < waves.size(); ++row)
    waves.rows[row][row] += waves.rows[row].size() < 5 ? 1e30 : 1e-13;
  Mat matrix = matrix_of(waves, MATAIJ, 1, PETSC_COMM_WORLD);
  for (const auto& [package, is_lu] : direct_solvers()) {
    const double alone = Solved(matrix, with(package, is_lu, "")).error();
    EXPECT_FALSE(Solved(matrix, with(package, is_lu)).error() > std::max(1e-7, 10 * alone)) << package;
  }
}

TEST_F(Check, AnIllConditionedMatrixIsFactoredOnce) {
  const double eigenvalue = 4 - 2 * std::cos(M_PI / 30) - 2 * std::cos(2 * M_PI / 29);
  for (const double distance : {1e-6, 1e-9, 1e-12}) {
    Mat matrix = matrix_of(diffusion(grid(30, 29), distance - eigenvalue), MATAIJ, 1, PETSC_COMM_WORLD);
    for (const auto& [package, is_lu] : direct_solvers())
      EXPECT_TRUE(is_factored_once(matrix, with(package, is_lu))) << package << " " << distance;
  }
}

TEST_F(Check, ABadMatrixDecidesNothingAboutTheNext) {
  const Graph graph = grid(12, 11);
  for (const auto& [package, is_lu] : direct_solvers()) {
    Mat matrix = matrix_of(diffusion(graph, 1), MATAIJ, 1, PETSC_COMM_WORLD);
    Solved solved(matrix, with(package, is_lu));
    for (const double shift : {std::nan(""), 1.0, 0.0, 1.0}) {
      // MUMPS, with or without us, may crash on a NaN.
      if (std::isnan(shift) && package == "mumps") continue;
      check(MatCopy(matrix_of(diffusion(graph, shift), MATAIJ, 1, PETSC_COMM_WORLD), matrix,
                    SAME_NONZERO_PATTERN));
      solved.solve(matrix);
      if (shift == 1) EXPECT_TRUE(has_our_order(solved) && solved.error() < 1e-12) << package;
    }
  }
}

/// Solves for a right-hand side of ones, or for the sum of a few columns.
bool converges(const Solved& solved, Mat matrix, bool has_solution) {
  std::array<adapters::Owned<Vec>, 2> vectors;
  auto& [solution, right_side] = vectors;
  check(MatCreateVecs(matrix, solution.place(), right_side.place()));
  check(VecSetRandom(solution, nullptr));
  check(has_solution ? MatMult(matrix, solution, right_side) : VecSet(right_side, 1));
  check(KSPSolve(solved.solver(), right_side, solution));
  PetscReal size = 0;
  check(VecNorm(solution, NORM_1, &size));

  EXPECT_TRUE(solved.has_failed() || size < 1e9) << size;
  return !solved.has_failed();
}

TEST_F(Check, ASingularSystemWithoutASolutionIsAFailure) {
  Mat matrix = matrix_of(closed_flow(grid(9, 8)));
  ASSERT_TRUE(Solved(matrix, with("petsc", true, "")).has_failed());
  for (const char* method : {"preonly", "gmres", "richardson -ksp_norm_type none -ksp_max_it 3"}) {
    const Solved solved(matrix, with("petsc", true) + " -ksp_type " + method);
    for (const bool has_solution : {true, false, true}) {
      if (has_solution || method[0] != 'r')
        EXPECT_EQ(converges(solved, matrix, has_solution), has_solution) << method;
    }
  }
  const Solved strict(matrix, with("petsc", true) + " -ksp_error_if_not_converged");
  EXPECT_THAT([&] { converges(strict, matrix, false); }, fails_with<std::runtime_error>("not converged"));
}

TEST_F(Check, PivotsInSmallUnitsAreNotZeroUnlessTheUserSaysSo) {
  ValuedMatrix mantle = darcy(grid(9, 8));
  const Vertex fluxes = mantle.size() - 9 * 8;
  for (Vertex row = 0; row < fluxes; ++row) {
    for (auto& [column, value] : mantle.rows[row]) value *= column < fluxes ? 1e21 : 1;
  }
  Mat matrix = matrix_of(mantle);
  for (const bool is_lu : {false, true}) EXPECT_TRUE(is_factored_once(matrix, with("petsc", is_lu)));
  EXPECT_LT(Solved(matrix, with("petsc", false)).backward_error(), 1e-14);
  Mat small = matrix_of(diffusion(grid(5, 5), 1));
  check(MatScale(small, 1e-9));
  EXPECT_TRUE(Solved(small, with("petsc", true) + " -pc_factor_zeropivot 1e-6").has_failed());
}

TEST_F(Check, AnOrderingCanBeNamedAfterOurDefaultWasUsed) {
  Solved solved(matrix_of(grid(9, 9)), "-pc_type lu -terrace_enable -mat_ordering_terrace_preset fast");
  EXPECT_TRUE(has_our_order(solved));
  check(PCFactorSetMatOrderingType(solved.preconditioner(), "nd"));
  Mat other = matrix_of(grid(9, 9, 1, true));
  solved.solve(other);
  EXPECT_EQ(entries_of(solved.factor()), entries_of(Solved(other, "-pc_type lu").factor()));
}

#ifdef PETSC_HAVE_MUMPS
TEST_F(Check, MumpsGetsItsMatchingBackWhereOurOrderLosesTheDigits) {
  EXPECT_LT(Solved(matrix_of(late_rows(100, 1)), with("mumps", true)).error(), 1e-8);
}

TEST_F(Check, MumpsControlsMayBeSetOnRankZeroAlone) {
  Mat matrix = matrix_of(darcy(grid(7, 6, 5)), MATAIJ, 1, PETSC_COMM_WORLD);
  for (const auto& [number, value] : {std::pair(14, 60), {7, 2}, {15, -1}, {24, 1}, {28, 1}}) {
    const Solved solved(matrix, with("mumps", true), [number = number, value = value](PC preconditioner) {
      Mat factor = make_factor(preconditioner);
      if (own_rank() == 0) check(MatMumpsSetIcntl(factor, number, value));
    });
    EXPECT_LT(solved.error(), 1e-9) << number;
    EXPECT_EQ(has_our_order(solved), number != 7);
  }
}

TEST_F(Check, AnUpperTriangleStandsForASymmetricMatrix) {
  // So dominant that refinement would converge to the solution for the triangle itself.
  ValuedMatrix values = diffusion(grid(9, 9), 1e3);
  for (Vertex row = 0; row < 81; ++row)
    values.rows[row].erase(values.rows[row].begin(), values.rows[row].find(row));
  Mat matrix = matrix_of(values, MATAIJ, 1, PETSC_COMM_WORLD);
  const Solved alone(matrix, with("mumps", false, ""));
  const std::string said = said_during([&] {
    const Solved ours(matrix, with("mumps", false));
    EXPECT_TRUE(has_our_order(ours));
    EXPECT_NEAR(ours.error(), alone.error(), 1e-12);
  });
  EXPECT_EQ(said, "");
}

TEST_F(Check, WhereNoTimeCanBeSavedTheSolverRunsAsItWouldAlone) {
  Mat matrix = matrix_of(grid(15, 15), MATAIJ, 1, PETSC_COMM_WORLD);
  for (const auto& [package, is_lu] : direct_solvers()) {
    const std::string options = with(package, is_lu, "");
    const std::string alone = Solved(matrix, options + " -terrace_enable false").view();
    const std::string said = said_during([&] {
      EXPECT_EQ(Solved(matrix, options + " -terrace_enable true").view().substr(0, 600),
                alone.substr(0, 600));
    });
    EXPECT_EQ(said, "");
  }
}

TEST_F(Check, OurOrderIsTheFallbackForASmallSaddlePoint) {
  if (rank_count() > 1) GTEST_SKIP() << "PETSc's own solvers run on one rank";
  Mat matrix = matrix_of(interleaved_stokes(grid(6, 6)));
  for (const bool is_lu : {true, false}) {
    EXPECT_TRUE(Solved(matrix, with("petsc", is_lu, "") + " -terrace_enable false").has_failed());
    const Solved ours(matrix, with("petsc", is_lu, "") + " -terrace_enable true");
    EXPECT_TRUE(has_our_order(ours));
    EXPECT_LT(ours.backward_error(), 1e-12);
  }
  // The solver's own remedy goes first.
  const std::string remedy = with("petsc", true, "") + " -pc_factor_nonzeros_along_diagonal -terrace_enable ";
  Mat swapped = matrix_of(ValuedMatrix{{{{0, 0}, {1, 2}}, {{0, 3}, {1, 0}}}});
  const Solved alone(swapped, remedy + "false");
  const Solved ours(swapped, remedy + "true");
  EXPECT_FALSE(alone.has_failed());
  EXPECT_FALSE(has_our_order(ours));
  EXPECT_EQ(ours.error(), alone.error());
}

TEST_F(Check, MumpsCanBeLeftOut) {
  Mat matrix = matrix_of(grid(9, 9), MATAIJ, 1, PETSC_COMM_WORLD);
  const std::string said = said_during([&] {
    EXPECT_NE(figure_of(Solved(matrix, with("mumps", true) + " -terrace_mumps false").factor(), 7), 1);
  });
  EXPECT_THAT(said, HasSubstr("-terrace_mumps false"));
}

TEST_F(Check, TheRowsOfASchurComplementMayBeFreedAtOnce) {
  Mat matrix = matrix_of(grid(9, 9));
  const auto norm_of_complement = [&](const std::string& options) {
    Mat factor = nullptr;
    std::vector<PetscInt> indices{80, 3, 41};
    const std::string said = said_during([&] {
      PC preconditioner = nullptr;
      IS rows = nullptr;
      Mat complement = nullptr;
      check(PetscOptionsClear(nullptr));
      check(PetscOptionsInsertString(nullptr, options.c_str()));
      check(PCCreate(PETSC_COMM_SELF, &preconditioner));
      check(PCSetOperators(preconditioner, matrix, matrix));
      check(PCSetFromOptions(preconditioner));
      check(ISCreateGeneral(PETSC_COMM_SELF, 3, indices.data(), PETSC_USE_POINTER, &rows));
      check(MatFactorSetSchurIS(make_factor(preconditioner), rows));
      check(ISDestroy(&rows));
      std::fill(indices.begin(), indices.end(), -7);
      check(PCSetUp(preconditioner));
      check(MatFactorCreateSchurComplement(make_factor(preconditioner), &complement, nullptr));
      factor = own(complement);
      check(PCDestroy(&preconditioner));
    });
    EXPECT_EQ(said, "");
    PetscReal norm = 0;
    check(MatNorm(factor, NORM_FROBENIUS, &norm));
    return norm;
  };
  EXPECT_NEAR(norm_of_complement(with("mumps", true)), norm_of_complement(with("mumps", true, "")), 1e-12);
}

// BDDC's deluxe scaling does this.
TEST_F(Check, ASchurComplementWithoutAPreconditionerGetsNoNotice) {
  Mat matrix = matrix_of(grid(9, 9));
  check(PetscOptionsSetValue(nullptr, "-terrace_enable", nullptr));
  const auto said_by_analysis = [&](PetscInt schur_size) {
    return said_during([&] {
      Mat factor = nullptr;
      IS rows = nullptr;
      check(MatGetFactor(matrix, MATSOLVERMUMPS, MAT_FACTOR_LU, &factor));
      check(ISCreateStride(PETSC_COMM_SELF, schur_size, 0, 1, &rows));
      if (schur_size > 0) check(MatFactorSetSchurIS(factor, rows));
      check(ISDestroy(&rows));
      check(MatLUFactorSymbolic(own(factor), matrix, nullptr, nullptr, nullptr));
    });
  };
  EXPECT_EQ(said_by_analysis(3), "");
  EXPECT_THAT(said_by_analysis(0), HasSubstr("keeps its own ordering"));
}
#endif

#ifdef PETSC_HAVE_SUPERLU_DIST
TEST_F(Check, SuperLuDistSurvivesADiagonalThatIsNotStored) {
  for (const Vertex shift : {1, 3, 13}) {
    const Solved solved(matrix_of(late_rows(12, shift), MATAIJ, 3, PETSC_COMM_WORLD),
                        with("superlu_dist", true));
    EXPECT_TRUE(solved.has_failed() || !has_our_order(solved) || solved.error() < 1e-6) << shift;
  }
}
#endif

#ifdef PETSC_HAVE_MUMPS
TEST_F(Check, RowsAndColumnsThatAreSplitDifferentlyAreLeftToTheSolver) {
  if (rank_count() == 1) GTEST_SKIP() << "it needs several ranks";
  std::array<IS, 2> sets{};
  Mat skewed = nullptr;
  check(ISCreateStride(PETSC_COMM_WORLD, 12, 12 * own_rank(), 1, sets.data()));
  check(ISCreateStride(PETSC_COMM_WORLD, own_rank() == 0 ? 12 * rank_count() : 0, 0, 1, &sets[1]));
  check(MatCreateSubMatrix(matrix_of(grid(12, rank_count()), MATAIJ, 1, PETSC_COMM_WORLD), sets[0], sets[1],
                           MAT_INITIAL_MATRIX, &skewed));
  own(skewed);
  for (IS& set : sets) check(ISDestroy(&set));
  for (const auto& [package, is_lu] : direct_solvers()) {
    if (!is_lu) continue;
    PC preconditioner = nullptr;
    check(PetscOptionsInsertString(nullptr, with(package, is_lu).c_str()));
    check(PCCreate(PETSC_COMM_WORLD, &preconditioner));
    check(PCSetOperators(preconditioner, skewed, skewed));
    check(PCSetFromOptions(preconditioner));
    check(PCSetUp(preconditioner));
    PetscBool has_order = PETSC_TRUE;
    check(MatFactorGetCanUseOrdering(make_factor(preconditioner), &has_order));
    EXPECT_FALSE(has_order) << package;
    check(PCDestroy(&preconditioner));
  }
}
#endif

}  // namespace
}  // namespace terrace::testing
