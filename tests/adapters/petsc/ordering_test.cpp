#include "test_support/petsc.hpp"

#include "test_support/brute_force.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

using Petsc = PetscTest;

Graph mesh() {
  Random random(1);
  return shuffled(grid(10, 9, 8), random);
}

std::int64_t cholesky_entries(const Graph& graph, const char* ordering = "levelnd") {
  return factor_size(graph, find_ordering(ordering).compute(graph, {})).nonzeros;
}

std::int64_t lu_entries(const Graph& graph) {
  return 2 * cholesky_entries(graph) - expanded(graph).size();
}

Graph with_blocks(Graph graph, Weight rows) {
  graph.set_weights(std::vector<Weight>(graph.size(), rows));
  return graph;
}

Graph with_inodes() {
  Random random(2);
  return with_random_weights(mesh(), 4, random);
}

std::vector<Vertex> order_of(Mat matrix, const char* type) {
  IS rows = nullptr;
  IS columns = nullptr;
  check(MatGetOrdering(matrix, type, &rows, &columns));
  std::vector<Vertex> order = indices_of(rows);
  EXPECT_EQ(indices_of(columns), order);
  check(ISDestroy(&rows));
  check(ISDestroy(&columns));
  return order;
}

TEST_F(Petsc, CholeskyAndLuHaveThePredictedFillWithAndWithoutInodes) {
  for (const Graph& graph : {mesh(), with_inodes()}) {
    Mat matrix = matrix_of(expanded(graph));
    for (const NamedOrdering& ordering : orderings()) {
      const Solved cholesky(matrix,
                            std::string("-pc_type cholesky -pc_factor_mat_ordering_type ") + ordering.name);
      EXPECT_EQ(entries_of(cholesky.factor()), cholesky_entries(graph, ordering.name)) << ordering.name;
      EXPECT_LT(cholesky.error(), 1e-11);
    }
    const Solved lu(matrix, std::string("-pc_type lu") + kLevelNd);
    EXPECT_EQ(entries_of(lu.factor()), lu_entries(graph));
    EXPECT_LT(lu.error(), 1e-11);
  }
}

TEST_F(Petsc, IncompleteFactorsFollowTheOrder) {
  Random random(3);
  const Graph chain = shuffled(path(200), random);
  for (const Graph& graph : {chain, with_random_weights(chain, 4, random)}) {
    const Graph rows = expanded(graph);
    for (const std::string type : {"icc", "ilu"}) {
      // In the right order a chain has no fill: level 3 adds no entry, and the factor is exact.
      const std::string options = "-pc_type " + type + " -pc_factor_levels 3 -pc_factor_mat_ordering_type ";
      const Solved ordered(matrix_of(rows), options + "gpsrcm");
      EXPECT_EQ(entries_of(ordered.factor()), rows.size() + (type == "icc" ? 1 : 2) * rows.edge_count());
      EXPECT_LT(ordered.error(), 1e-11);
      EXPECT_GT(entries_of(Solved(matrix_of(rows), options + "natural").factor()),
                entries_of(ordered.factor()));
    }
  }
}

TEST_F(Petsc, GpsRcmIsNeverWiderThanPetscsRcm) {
  Random random(5);
  for (int round = 0; round < 140; ++round) {
    const Graph graph = shuffled(assorted(round, 20 + random.below(400), random), random);
    Mat matrix = matrix_of(graph);
    const auto band = [&](const char* type) {
      return envelope(graph, Permutation::from_old_of_new(order_of(matrix, type))).bandwidth;
    };
    EXPECT_LE(band("gpsrcm"), band("rcm")) << round;
  }
}

TEST_F(Petsc, BlockLuOrdersWholeBlocks) {
  const Graph graph = with_blocks(mesh(), 3);
  const Solved lu(matrix_of(expanded(graph), MATBAIJ, 3), std::string("-pc_type lu") + kLevelNd);
  EXPECT_EQ(entries_of(lu.factor()), 2 * cholesky_entries(graph) - std::int64_t{3} * graph.size());
  EXPECT_LT(lu.error(), 1e-11);
}

/// The message of a solver that steps back, which must still solve.
std::string notice_of(Mat matrix, const std::string& options) {
  ::testing::internal::CaptureStderr();
  const double error = Solved(matrix, options + kLevelNd).error();
  std::string said = ::testing::internal::GetCapturedStderr();
  EXPECT_LT(error, 1e-10);
  return said;
}

TEST_F(Petsc, BlockCholeskyStepsBackAndSaysSoOnce) {
  const Graph rows = expanded(with_blocks(path(30), 2));
  EXPECT_THAT(notice_of(matrix_of(rows, MATSBAIJ, 2), "-pc_type cholesky"), HasSubstr("natural order only"));
  EXPECT_EQ(notice_of(matrix_of(rows, MATBAIJ, 2), "-pc_type cholesky"), "");
  EXPECT_EQ(notice_of(matrix_of(path(30), MATBAIJ), "-pc_type icc"), "");
}

#ifdef PETSC_HAVE_SUPERLU
TEST_F(Petsc, APackageThatAsksForNoOrderingIsNamed) {
  EXPECT_NE(notice_of(matrix_of(mesh()), "-pc_type lu -pc_factor_mat_solver_type superlu")
                .find("no ordering to superlu"),
            std::string::npos);
}
#endif

#ifdef PETSC_HAVE_SUITESPARSE
TEST_F(Petsc, CholmodKeepsTheOrderUnlessTheUserLetsItChoose) {
  const std::string options =
      "-pc_type cholesky -pc_factor_mat_solver_type cholmod -pc_factor_mat_ordering_type sloan";
  for (const char* format : {MATAIJ, MATSBAIJ}) {
    Mat matrix = matrix_of(mesh(), format);
    check(MatSetOption(matrix, MAT_HERMITIAN, PETSC_TRUE));
    Solved solved(matrix, options);
    const Solved choosing(matrix, options + " -mat_cholmod_nmethods 2");
    // PETSc cannot multiply by the transpose of a complex Hermitian SBAIJ matrix.
    EXPECT_LT(solved.error_of_every_use(std::string_view(format) == MATAIJ), 1e-10);
    EXPECT_EQ(solved.viewed("Common.lnz"), cholesky_entries(mesh(), "sloan"));
    EXPECT_LT(choosing.viewed("Common.lnz"), cholesky_entries(mesh(), "sloan"));
  }
}

TEST_F(Petsc, UmfpackKeepsTheOrder) {
  const std::string options = "-pc_type lu -pc_factor_mat_solver_type umfpack -mat_umfpack_prl 2";
  Mat matrix = matrix_of(mesh());
  make_unsymmetric(matrix);
  ::testing::internal::CaptureStdout();
  Solved solved(matrix, options + kLevelNd);
  PetscBool is_left_set = PETSC_TRUE;
  check(PetscOptionsHasName(nullptr, nullptr, "-mat_umfpack_strategy", &is_left_set));
  const Solved other(matrix, "-pc_type lu -pc_factor_mat_solver_type umfpack");
  const double error = solved.error_of_every_use();
  const std::vector<double> entries =
      numbers_after("nz in L (incl diagonal), if none dropped", ::testing::internal::GetCapturedStdout());
  EXPECT_GE(entries.size(), 2);
  for (const double count : entries) EXPECT_EQ(count, cholesky_entries(mesh()));
  EXPECT_LT(error, 1e-10);
  EXPECT_FALSE(is_left_set);
}

TEST_F(Petsc, UmfpackStepsBackWhereItsSymmetricStrategyIsWrong) {
  const std::string options = "-pc_type lu -pc_factor_mat_solver_type umfpack";
  ValuedMatrix triangle{std::vector<std::map<Vertex, double>>(20)};
  for (Vertex row = 0; row < 20; ++row) triangle.rows[row] = {{row, 2}, {row / 2, 1}};
  EXPECT_THAT(notice_of(matrix_of(triangle), options), HasSubstr("so unsymmetric"));
  EXPECT_NE(notice_of(matrix_of(mesh()), options + " -mat_umfpack_strategy UNSYMMETRIC")
                .find("-mat_umfpack_strategy"),
            std::string::npos);
}

TEST_F(Petsc, KluKeepsItsOwnOrdering) {
  const std::string options = "-pc_type lu -pc_factor_mat_solver_type klu";
  Mat matrix = matrix_of(mesh());
  EXPECT_THAT(notice_of(matrix, options), HasSubstr("cannot pass an ordering to KLU"));
  EXPECT_EQ(Solved(matrix, options + kLevelNd).viewed("Total nonzeros="),
            Solved(matrix, options).viewed("Total nonzeros="));
}
#endif

TEST_F(Petsc, ReadsUpperOnlyEntriesWithoutADiagonalInEveryFormat) {
  const Graph graph = mesh();
  Mat upper = nullptr;
  check(MatCreateSeqAIJ(PETSC_COMM_SELF, graph.size(), graph.size(), 6, nullptr, &upper));
  check(MatSetOption(own(upper), MAT_USE_INODES, PETSC_FALSE));
  for (const auto& [column, row] : edges_of(graph)) check(MatSetValue(upper, row, column, 1, INSERT_VALUES));
  check(MatAssemblyBegin(upper, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(upper, MAT_FINAL_ASSEMBLY));
  Mat sliced = nullptr;
  check(MatConvert(matrix_of(graph), MATSEQSELL, MAT_INITIAL_MATRIX, &sliced));
  for (Mat matrix : {upper, matrix_of(graph, MATSBAIJ), own(sliced)})
    EXPECT_EQ(order_of(matrix, "levelnd"), level_nd(graph).old_of_new());
}

TEST_F(Petsc, UnsymmetricInodesAreOrderedAsTheirSymmetricPattern) {
  Random random(4);
  const Graph graph = with_blocks(mesh(), 2);
  Mat matrix = nullptr;
  check(MatCreateSeqAIJ(PETSC_COMM_SELF, 2 * graph.size(), 2 * graph.size(), 14, nullptr, &matrix));
  own(matrix);
  const auto set_block = [&](PetscInt row, PetscInt column, const std::array<PetscScalar, 4>& values) {
    const std::array<PetscInt, 4> indices{2 * row, 2 * row + 1, 2 * column, 2 * column + 1};
    check(MatSetValues(matrix, 2, indices.data(), 2, indices.data() + 2, values.data(), INSERT_VALUES));
  };
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) set_block(vertex, vertex, {20, 1, 2, 20});
  for (auto [row, column] : edges_of(graph)) {
    if (random.below(2) == 0) std::swap(row, column);
    set_block(row, column, {1, 1, -1, 1});
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  EXPECT_EQ(order_of(matrix, "levelnd"), expanded_order(graph, level_nd(graph)).old_of_new());
  const Solved lu(matrix, std::string("-pc_type lu") + kLevelNd);
  EXPECT_LE(entries_of(lu.factor()), lu_entries(graph));
  EXPECT_LT(lu.error(), 1e-11);
}

TEST_F(Petsc, TakesTinyAndEmptyMatrices) {
  for (const Vertex size : {0, 1, 7}) {
    for (const char* type : {"levelnd", "gpsrcm", "sloan", "levelnd_mumps"}) {
      Mat matrix = nullptr;
      check(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, 0, nullptr, &matrix));
      check(MatAssemblyBegin(own(matrix), MAT_FINAL_ASSEMBLY));
      check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
      EXPECT_EQ(Permutation::from_old_of_new(order_of(matrix, type)).size(), size);
    }
  }
}

TEST_F(Petsc, OptionsHonourThePrefixOfTheMatrix) {
  const Graph mesh = grid(70, 60);  // On smaller ones, all seeds find the same order.
  Mat matrix = matrix_of(mesh);
  check(PetscOptionsInsertString(
      nullptr,
      "-inner_mat_ordering_terrace_preset strong -inner_mat_ordering_terrace_seed 5 "
      "-inner_mat_ordering_terrace_threads 2 -inner_mat_ordering_terrace_exact_endpoints"));
  EXPECT_EQ(order_of(matrix, "levelnd"), level_nd(mesh).old_of_new());
  check(MatSetOptionsPrefix(matrix, "inner_"));
  Options options = with_preset(Preset::Strong);
  options.exact_endpoints = true;
  EXPECT_NE(order_of(matrix, "levelnd"), level_nd(mesh, options).old_of_new());
  options.seed = 5;
  EXPECT_EQ(order_of(matrix, "levelnd"), level_nd(mesh, options).old_of_new());
}

TEST_F(Petsc, AWrongValueGetsTheRightOnes) {
  Mat matrix = matrix_of(path(5));
  const auto order = [&] { order_of(matrix, "levelnd"); };
  check(PetscOptionsInsertString(nullptr, "-mat_ordering_terrace_threads -2"));
  EXPECT_THAT(order, fails_with<std::runtime_error>("must be a positive count"));
  check(PetscOptionsInsertString(nullptr, "-mat_ordering_terrace_preset best"));
  EXPECT_THAT(order, fails_with<std::runtime_error>("fast default strong"));
}

TEST_F(Petsc, AnIndexOutOfRangeIsAnErrorWithAMessage) {
  std::vector<PetscInt> offsets{0, 1, 2};
  std::vector<PetscInt> columns{0, 1};
  std::vector<PetscScalar> values{1, 1};
  Mat matrix = nullptr;
  check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, 2, 2, offsets.data(), columns.data(), values.data(),
                                  &matrix));
  columns[1] = 2;
  EXPECT_THAT([&] { order_of(matrix, "gpsrcm"); }, fails_with<std::runtime_error>("(1, 2) is out of range"));
  check(MatDestroy(&matrix));
}

// On its own, because some of PETSc's packages do not survive it.
using Restart = PetscTest;

TEST_F(Restart, WorksAfterASecondInitialize) {
  end_petsc();
  start_petsc();
  EXPECT_EQ(order_of(matrix_of(mesh()), "levelnd"), level_nd(mesh()).old_of_new());
}

}  // namespace
}  // namespace terrace::testing
