// The plugin leaves the program's matrices, options and files as it found them.
#include "test_support/matchers.hpp"
#include "test_support/petsc.hpp"

namespace terrace::testing {
namespace {

using PetscGuest = PetscTest;

std::vector<Vertex> local_order(Mat matrix) {
  IS rows = nullptr;
  IS columns = nullptr;
  check(MatGetOrdering(matrix, "levelnd", &rows, &columns));
  std::vector<Vertex> order = indices_of(rows);
  check(ISDestroy(&rows));
  check(ISDestroy(&columns));
  return order;
}

TEST_F(PetscGuest, AMatrixWithoutValuesIsOrderedByItsPattern) {
  const Graph graph = grid(8, 7);
  for (const char* format : {MATSEQAIJ, MATSEQBAIJ}) {
    Mat matrix = nullptr;
    check(MatCreate(PETSC_COMM_SELF, &matrix));
    check(MatSetSizes(own(matrix), graph.size(), graph.size(), graph.size(), graph.size()));
    check(MatSetType(matrix, format));
    check(MatSetOption(matrix, MAT_STRUCTURE_ONLY, PETSC_TRUE));
    check(MatSeqAIJSetPreallocation(matrix, 5, nullptr));
    check(MatSeqBAIJSetPreallocation(matrix, 1, 5, nullptr));
    for (PetscInt row = 0; row < graph.size(); ++row) {
      check(MatSetValue(matrix, row, row, 1, INSERT_VALUES));
      for (const Vertex column : neighbors_of(graph, row))
        check(MatSetValue(matrix, row, column, 1, INSERT_VALUES));
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    EXPECT_EQ(local_order(matrix), level_nd(graph).old_of_new()) << format;
    EXPECT_EQ(global_order(matrix), level_nd(graph).old_of_new()) << format;
  }
}

TEST_F(PetscGuest, AMatrixCanBeFactoredInPlace) {
  for (const char* more : {"", " -mat_ordering_terrace_reuse"}) {
    Mat matrix = matrix_of(mean_value(grid(20, 20), 0));
    std::array<Vec, 2> vectors{};
    auto& [solution, right_side] = vectors;
    PC solver = nullptr;
    check(PetscOptionsInsertString(nullptr, (with("petsc", true) + " -pc_factor_in_place" + more).c_str()));
    check(MatCreateVecs(matrix, &solution, &right_side));
    check(VecSet(solution, 1));
    check(MatMult(matrix, solution, right_side));
    check(PCCreate(PETSC_COMM_SELF, &solver));
    check(PCSetOperators(solver, matrix, matrix));
    check(PCSetFromOptions(solver));
    check(PCApply(solver, right_side, solution));
    PetscReal error = 1;
    check(VecShift(solution, -1));
    check(VecNorm(solution, NORM_1, &error));
    EXPECT_LT(error, 1e-6) << more;
    check(PCDestroy(&solver));
    for (Vec& vector : vectors) check(VecDestroy(&vector));
  }
}

TEST_F(PetscGuest, SbaijKeepsWhetherItGivesRows) {
  for (const bool gives_rows : {true, false}) {
    Mat matrix = matrix_of(mean_value(grid(5, 5), 0), MATSBAIJ);
    check(MatSetOption(matrix, MAT_GETROW_UPPERTRIANGULAR, gives_rows ? PETSC_TRUE : PETSC_FALSE));
    EXPECT_EQ(local_order(matrix), global_order(matrix));
    const auto read_row = [&] {
      check(MatGetRow(matrix, 0, nullptr, nullptr, nullptr));
      check(MatRestoreRow(matrix, 0, nullptr, nullptr, nullptr));
    };
    EXPECT_NE(gives_rows, ::testing::Value(read_row, fails_with<std::runtime_error>("SBAIJ")));
  }
}

TEST_F(Solvers, NothingOfOursAnswersToTheUsersViewingOptions) {
  std::vector<std::string> packages;
  if (rank_count() == 1) packages.emplace_back("petsc");
#ifdef PETSC_HAVE_MUMPS
  packages.emplace_back("mumps");
#endif
#ifdef PETSC_HAVE_SUPERLU_DIST
  packages.emplace_back("superlu_dist");
#endif
  Mat matrix = matrix_of(mean_value(grid(7, 7), 0), MATAIJ, 1, PETSC_COMM_WORLD);
  const auto objects_viewed = [&](const std::string& options) {
    ::testing::internal::CaptureStdout();
    const Solved solved(matrix, options + " -mat_view ::ascii_info -is_view ::ascii_info");
    return numbers_after(" Object:", ::testing::internal::GetCapturedStdout()).size();
  };
  for (const std::string& package : packages)
    EXPECT_LE(objects_viewed(with(package, true)), objects_viewed(with(package, true, ""))) << package;
}

}  // namespace
}  // namespace terrace::testing
