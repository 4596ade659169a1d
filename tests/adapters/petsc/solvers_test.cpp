// Run on 1, 2 and 3 ranks. Only EXPECT is used, so that a failing rank still joins the collective calls.
#include "terrace/reorderer.hpp"
#include "test_support/brute_force.hpp"
#include "test_support/petsc.hpp"
#include "test_support/sequences.hpp"

namespace terrace::testing {
namespace {

Graph block_mesh(Weight block_size = 1) {
  Random random(1);
  Graph graph = shuffled(block_size == 1 ? grid(14, 13, 12) : grid(11, 10, 9), random);
  graph.set_weights(std::vector<Weight>(graph.size(), block_size));
  return graph;
}

double predicted(const Graph& graph, const std::string& type, bool is_lu, const Options& options = {}) {
  const std::int64_t entries = factor_size(graph, find_ordering(type).compute(graph, options)).nonzeros;
  return static_cast<double>(is_lu ? 2 * entries - graph.size() * graph.weights()[0] : entries);
}

#ifdef PETSC_HAVE_MUMPS
/// MUMPS stores some zeros to make its fronts larger, and version 5.8 more than 5.5.
void expect_mumps_entries(Mat factor, double entries) {
  EXPECT_EQ(figure_of(factor, 7), 1);
  EXPECT_GE(figure_of(factor, 29), entries);
  EXPECT_LT(figure_of(factor, 29), 1.7 * entries);
}

TEST_F(Solvers, MumpsFactorsEveryFormatInOurOrder) {
  for (const auto& [format, block_size] :
       {std::pair(MATAIJ, 1), {MATAIJ, 2}, {MATBAIJ, 2}, {MATSBAIJ, 1}, {MATSBAIJ, 2}}) {
    const Graph graph = block_mesh(block_size);
    for (const bool is_lu : {false, true}) {
      if (std::string(format) == (is_lu ? MATSBAIJ : MATBAIJ)) continue;  // PETSc offers neither.
      SCOPED_TRACE(with(format, is_lu) + std::to_string(block_size));
      Mat matrix = matrix_of(expanded(graph), format, block_size, PETSC_COMM_WORLD);
      if (is_lu) make_unsymmetric(matrix);
      Solved dissected(matrix, with("mumps", is_lu));
      Solved banded(matrix, with("mumps", is_lu, "sloan"));
      for (Solved* solved : {&dissected, &banded}) EXPECT_LT(solved->error_of_every_use(), 1e-10);
      expect_mumps_entries(dissected.factor(), predicted(graph, "levelnd", is_lu));
      EXPECT_EQ(figure_of(banded.factor(), 7), 1);
      EXPECT_GE(figure_of(banded.factor(), 29), predicted(graph, "sloan", is_lu));
    }
  }
}

TEST_F(Solvers, MumpsBeatsItsOwnChoiceAlsoUnderTheOlderName) {
  Mat matrix = matrix_of(grid(26, 26, 26), MATAIJ, 1, PETSC_COMM_WORLD);
  const Solved own(matrix, with("mumps", false, ""));
  EXPECT_NE(figure_of(own.factor(), 7), 1);
  for (const char* type : {"levelnd", "levelnd_mumps"}) {
    const Solved solved(matrix, with("mumps", false, type));
    EXPECT_LT(figure_of(solved.factor(), 29), 0.9 * figure_of(own.factor(), 29));
    EXPECT_LT(solved.error(), 1e-10);
  }
}

TEST_F(Solvers, MumpsFollowsANewPatternAndATypeSetInCode) {
  Solved solved(matrix_of(grid(12, 13, 14), MATAIJ, 1, PETSC_COMM_WORLD), with("mumps", true, ""),
                [](PC preconditioner) { check(PCFactorSetMatOrderingType(preconditioner, "levelnd")); });
  expect_mumps_entries(solved.factor(), predicted(grid(12, 13, 14), "levelnd", true));
  solved.solve(matrix_of(block_mesh(), MATAIJ, 1, PETSC_COMM_WORLD));
  expect_mumps_entries(solved.factor(), predicted(block_mesh(), "levelnd", true));
  EXPECT_LT(solved.error(), 1e-10);
}

Mat factor_by_hand(Mat matrix, const char* type, IS schur_rows = nullptr) {
  IS rows = nullptr;
  IS columns = nullptr;
  Mat factor = nullptr;
  check(MatGetFactor(matrix, MATSOLVERMUMPS, MAT_FACTOR_LU, &factor));
  if (schur_rows != nullptr) check(MatFactorSetSchurIS(factor, schur_rows));
  if (type != nullptr) check(MatGetOrdering(matrix, type, &rows, &columns));
  check(MatLUFactorSymbolic(factor, matrix, rows, columns, nullptr));
  check(MatLUFactorNumeric(factor, matrix, nullptr));
  check(ISDestroy(&rows));
  check(ISDestroy(&columns));
  return factor;
}

TEST_F(Solvers, MumpsTakesTheOrderWithoutAPreconditioner) {
  const double entries = predicted(block_mesh(), "levelnd", true);
  expect_mumps_entries(own(factor_by_hand(matrix_of(block_mesh(), MATAIJ, 1, PETSC_COMM_WORLD), "levelnd")),
                       entries);
  expect_mumps_entries(own(factor_by_hand(matrix_of(block_mesh()), "levelnd_mumps")), entries);
}

TEST_F(Solvers, MumpsGivesTheSameSchurComplement) {
  Mat matrix = matrix_of(block_mesh());
  IS rows = nullptr;
  check(ISCreateStride(PETSC_COMM_SELF, 20, 700, -3, &rows));
  std::array<Mat, 2> complements{};
  check(MatFactorCreateSchurComplement(own(factor_by_hand(matrix, nullptr, rows)), complements.data(),
                                       nullptr));
  Mat ours = own(factor_by_hand(matrix, "levelnd", rows));
  check(MatFactorCreateSchurComplement(ours, &complements[1], nullptr));
  check(ISDestroy(&rows));
  PetscReal difference = 1;
  check(MatAXPY(own(complements[0]), -1, own(complements[1]), SAME_NONZERO_PATTERN));
  check(MatNorm(complements[0], NORM_INFINITY, &difference));
  EXPECT_LT(difference, 1e-12);
  EXPECT_EQ(figure_of(ours, 7), 1);
}

#ifndef PETSC_USE_COMPLEX
TEST_F(Solvers, MumpsStillCountsNegativePivots) {
  const Solved solved(matrix_of(darcy(grid(6, 6, 6)), MATAIJ, 1, PETSC_COMM_WORLD),
                      with("mumps", false) + " -mat_mumps_icntl_13 1");
  PetscInt negative = 0;
  check(MatGetInertia(solved.factor(), &negative, nullptr, nullptr));
  EXPECT_EQ(negative, 216);
  EXPECT_EQ(figure_of(solved.factor(), 7), 1);
  EXPECT_LT(solved.error(), 1e-9);
}
#endif

#endif

#ifdef PETSC_HAVE_SUPERLU_DIST
/// PETSc 3.18 crashes some time after two SuperLU_DIST solvers have shared a communicator, with or without
/// us.
MPI_Comm fresh_ranks() {
  MPI_Comm ranks = MPI_COMM_NULL;
  MPI_Comm_dup(PETSC_COMM_WORLD, &ranks);
  return ranks;
}

/// Solves beside another solver, and returns the entries that SuperLU_DIST reports, or 0.
double superlu_entries(Mat matrix, Mat other_matrix, const std::string& options) {
  ::testing::internal::CaptureStdout();
  Solved solved(matrix, options + " -mat_superlu_dist_statprint -mat_superlu_dist_printstat");
  Solved other(other_matrix, with("superlu_dist", true, "sloan"));
  const double error = solved.error_of_every_use(false) + other.error_of_every_use(false);
  const std::string report = from_rank_zero(::testing::internal::GetCapturedStdout());
  EXPECT_LT(error, 1e-9);
  const std::vector<double> counts = numbers_after("nonzeros in L+U", report);
  return counts.empty() ? 0 : counts.front();
}

TEST_F(Solvers, SuperLuDistFactorsInOurOrder) {
  for (const bool is_lu : {false, true}) {
    const auto entries = [&](const char* type, const Graph& graph = block_mesh()) {
      Mat matrix = matrix_of(graph, MATAIJ, 1, fresh_ranks());
      if (is_lu) make_unsymmetric(matrix);
      return superlu_entries(matrix, matrix_of(grid(6, 7), MATAIJ, 1, fresh_ranks()),
                             with("superlu_dist", is_lu, type));
    };
    const double ours = entries("levelnd");
    if (ours == 0) GTEST_SKIP() << "this build of SuperLU_DIST does not report its fill";
    EXPECT_GE(ours, predicted(block_mesh(), "levelnd", true));
    EXPECT_LT(ours, 2 * predicted(block_mesh(), "levelnd", true));  // Small supernodes are padded.
    EXPECT_LT(ours, entries(""));
    // A band has no wide supernodes, so SuperLU_DIST takes long over any but a small one.
    const Graph sheet = grid(30, 30);
    ::testing::internal::CaptureStderr();
    EXPECT_GE(entries("gpsrcm", sheet), predicted(sheet, "gpsrcm", true));
    const bool is_said =
        ::testing::internal::GetCapturedStderr().find("gpsrcm gives a band") != std::string::npos;
    EXPECT_EQ(is_said, !is_lu && own_rank() == 0);  // Only the first time.
  }
}

#endif

TEST_F(Solvers, OptionsAnswerToTheSolversPrefix) {
  const Solved solved(matrix_of(block_mesh()),
                      "-flow_pc_factor_mat_ordering_type levelnd -flow_mat_ordering_terrace_preset fast",
                      [](PC preconditioner) {
                        check(PCSetOptionsPrefix(preconditioner, "flow_"));
                        check(PCSetType(preconditioner, PCLU));
                        check(PCSetFromOptions(preconditioner));
                      });
  EXPECT_NE(predicted(block_mesh(), "levelnd", true),
            predicted(block_mesh(), "levelnd", true, with_preset(Preset::Fast)));
  EXPECT_EQ(entries_of(solved.factor()), predicted(block_mesh(), "levelnd", true, with_preset(Preset::Fast)));
}

TEST_F(Solvers, TheGlobalOrderKeepsBlocksWhole) {
  const Graph graph = block_mesh(3);
  for (const char* format : {MATAIJ, MATBAIJ, MATSBAIJ}) {
    Mat matrix = matrix_of(expanded(graph), format, 3, PETSC_COMM_WORLD);
    for (const NamedOrdering& ordering : orderings())
      EXPECT_EQ(global_order(matrix, ordering.name),
                expanded_order(graph, ordering.compute(graph, {})).old_of_new());
  }
}

using Ranks = PetscTest;

TEST_F(Ranks, ANestedSolverSpeaksOnceForAllRanks) {
  Mat matrix = matrix_of(grid(6, 6), MATSBAIJ, 1, PETSC_COMM_WORLD);
  ::testing::internal::CaptureStderr();
  const Solved solved(matrix,
                      "-ksp_type cg -ksp_rtol 1e-12 -pc_type bjacobi -sub_pc_type cholesky "
                      "-sub_pc_factor_mat_ordering_type sloan");
  const std::string said = ::testing::internal::GetCapturedStderr();
  EXPECT_EQ(std::count(said.begin(), said.end(), '\n'), own_rank() == 0 ? 1 : 0) << said;
  EXPECT_LT(solved.error(), 1e-9);
}

TEST_F(Solvers, ANewPatternGetsTheRepairedOrderIfAsked) {
  std::vector<std::string> packages{
      "-pc_type redundant -redundant_pc_type cholesky -redundant_pc_factor_mat_ordering_type levelnd"};
#ifdef PETSC_HAVE_MUMPS
  packages.emplace_back(
      "-pc_type cholesky -pc_factor_mat_solver_type mumps -pc_factor_mat_ordering_type levelnd");
#endif
  for (const std::string& package : packages) {
    const std::string prefix = package.find("mumps") == std::string::npos ? " -redundant_" : " -";
    const Sequence next = moving_contact(grid(50, 50));
    Reorderer reorderer;
    std::vector<double> expected;
    const auto next_matrix = [&] {
      const Graph graph = next();
      expected.push_back(static_cast<double>(factor_size(graph, reorderer.order(graph)).nonzeros));
      return matrix_of(graph, MATAIJ, 1, PETSC_COMM_WORLD);
    };
    std::string options = package;
    for (const char* option : {"mat_ordering_terrace_view", "mat_ordering_terrace_reuse"})
      options += prefix + option;
    ::testing::internal::CaptureStdout();
    Solved solved(next_matrix(), options);
    for (int step = 0; step < 8; ++step) solved.solve(next_matrix());
    EXPECT_EQ(numbers_after("nnz(L)", from_rank_zero(::testing::internal::GetCapturedStdout())), expected)
        << package;
    EXPECT_LT(solved.error(), 1e-10);
  }
}

}  // namespace
}  // namespace terrace::testing
