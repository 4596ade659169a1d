// Run under mpiexec. Only EXPECT is used, so that a failing rank still joins the collective calls.
#include "petsc/ordering/mpi_ranks.hpp"
#include "terrace/metrics.hpp"
#include "test_support/matchers.hpp"
#include "test_support/petsc.hpp"

namespace terrace::testing {
namespace {

using Ranks = PetscTest;

std::int64_t predicted_entries(Mat sequential) {
  PetscInt size = 0;
  const PetscInt* offsets = nullptr;
  const PetscInt* indices = nullptr;
  PetscBool done = PETSC_FALSE;
  check(MatGetRowIJ(sequential, 0, PETSC_FALSE, PETSC_FALSE, &size, &offsets, &indices, &done));
  const Graph graph = Graph::from_pattern(size, offsets, indices);
  check(MatRestoreRowIJ(sequential, 0, PETSC_FALSE, PETSC_FALSE, &size, &offsets, &indices, &done));
  return factor_size(graph, level_nd(graph, with_preset(Preset::Fast))).nonzeros;
}

TEST_F(Ranks, EachRankOrdersItsOwnBlock) {
  Mat matrix = matrix_of(grid(12, 12, 18), MATAIJ, 1, PETSC_COMM_WORLD);
  for (const std::string type : {"bjacobi", "asm", "redundant"}) {
    const std::string prefix = type == "redundant" ? " -redundant_" : " -sub_";
    std::string options = "-ksp_type gmres -ksp_rtol 1e-12 -pc_type " + type;
    for (const char* option : {"pc_type cholesky", "pc_factor_mat_ordering_type levelnd"})
      options += prefix + option;
    options += (type == "redundant" ? " -" : prefix) + "mat_ordering_terrace_preset fast";
    const Solved solved(matrix, options);
    KSP inner = nullptr;
    KSP* blocks = &inner;
    PetscInt count = 0;
    if (type == "bjacobi") check(PCBJacobiGetSubKSP(solved.preconditioner(), &count, nullptr, &blocks));
    if (type == "asm") check(PCASMGetSubKSP(solved.preconditioner(), &count, nullptr, &blocks));
    if (type == "redundant") check(PCRedundantGetKSP(solved.preconditioner(), &inner));
    Mat block = nullptr;
    check(KSPGetOperators(blocks[0], nullptr, &block));
    EXPECT_EQ(entries_of(Solved::factor_of(blocks[0])), predicted_entries(block)) << type;
    EXPECT_LT(solved.error(), 1e-9);
  }
}

TEST_F(Ranks, TakesOneThreadUnlessToldOtherwise) {
  Mat matrix = matrix_of(grid(5, 5));
  const auto view = [&](const std::string& options) {
    ::testing::internal::CaptureStdout();
    const Solved solved(
        matrix, "-pc_type lu -pc_factor_mat_ordering_type levelnd -mat_ordering_terrace_view " + options);
    return ::testing::internal::GetCapturedStdout();
  };
  unsetenv("OMP_NUM_THREADS");
  EXPECT_THAT(view(""), HasSubstr("threads 1)"));
  EXPECT_THAT(view("-mat_ordering_terrace_threads 2"), HasSubstr("threads 2)"));
  setenv("OMP_NUM_THREADS", "", 1);
  EXPECT_THAT(view(""), HasSubstr("threads 1)"));
  setenv("OMP_NUM_THREADS", "2", 1);
  EXPECT_THAT(view(""), HasSubstr("threads default)"));
  unsetenv("OMP_NUM_THREADS");
}

TEST_F(Ranks, ASmallMatrixGetsTheSequentialOrder) {
  Random random(1);
  for (const Graph& graph : {shuffled(grid(9, 9, 9), random), path(1), Graph()}) {
    for (const char* type : {MATAIJ, MATBAIJ, MATSBAIJ}) {
      Mat matrix = matrix_of(graph, type, 1, PETSC_COMM_WORLD);
      for (const NamedOrdering& ordering : orderings()) {
        EXPECT_EQ(global_order(matrix, ordering.name), ordering.compute(graph, {}).old_of_new()) << type;
      }
    }
  }
}

/// The order of a whole matrix on each rank alone, and what the view says of it on rank 0.
struct OrderAlone {
  std::vector<Vertex> order;
  std::string view;

  explicit OrderAlone(Mat matrix) {
    check(PetscOptionsSetValue(nullptr, "-mat_ordering_terrace_view", nullptr));
    ::testing::internal::CaptureStdout();
    IS set = nullptr;
    check(TerraceMatGetGlobalOrdering(matrix, "levelnd", &set));
    view = ::testing::internal::GetCapturedStdout();
    order = indices_of(set);
    check(ISDestroy(&set));
    check(PetscOptionsClear(nullptr));
  }
};

TEST_F(Ranks, ALargeMeshIsCutAcrossRanksAndAlikeOnAnyLayout) {
  Random random(3);
  const Graph graph = shuffled(side_by_side(grid(28, 27, 26), grid(30, 20)), random);
  const OrderAlone alone(matrix_of(graph));
  const Permutation order = Permutation::from_old_of_new(alone.order);
  EXPECT_THAT(alone.view, HasSubstr("cut across the ranks by level sets"));
  EXPECT_EQ(numbers_after("nnz(L)", alone.view), std::vector{1.0 * factor_size(graph, order).nonzeros});
  EXPECT_LT(factor_size(graph, order).flops, 1.08 * factor_size(graph, level_nd(graph)).flops);
  for (const char* type : {MATAIJ, MATSBAIJ})
    EXPECT_TRUE(global_order(matrix_of(graph, type, 1, PETSC_COMM_WORLD)) == alone.order) << type;

  IS rows = nullptr;
  Mat lopsided = nullptr;
  check(ISCreateStride(PETSC_COMM_WORLD, own_rank() == 1 ? graph.size() : 0, 0, 1, &rows));
  check(MatCreateSubMatrix(matrix_of(graph, MATAIJ, 1, PETSC_COMM_WORLD), rows, rows, MAT_INITIAL_MATRIX,
                           &lopsided));
  check(ISDestroy(&rows));
  EXPECT_TRUE(global_order(own(lopsided)) == alone.order);
}

TEST_F(Ranks, BlocksAndSolversTakeThatPathToo) {
  Graph nodes = grid(105, 100);
  nodes.set_weights(std::vector<Weight>(nodes.size(), 2));
  const Graph graph = expanded(nodes);
  const OrderAlone alone(matrix_of(graph, MATBAIJ, 2));
  EXPECT_THAT(alone.view, HasSubstr("cut across the ranks"));
  EXPECT_TRUE(global_order(matrix_of(graph, MATBAIJ, 2, PETSC_COMM_WORLD)) == alone.order);
#ifdef PETSC_HAVE_MUMPS
  ::testing::internal::CaptureStdout();
  const Solved solved(
      matrix_of(graph, MATAIJ, 2, PETSC_COMM_WORLD),
      "-pc_type cholesky -pc_factor_mat_solver_type mumps -pc_factor_mat_ordering_type levelnd "
      "-mat_ordering_terrace_view");
  const std::string view = from_rank_zero(::testing::internal::GetCapturedStdout());
  EXPECT_EQ(numbers_after("nnz(L)", view), numbers_after("nnz(L)", alone.view));
  EXPECT_LT(static_cast<double>(entries_of(solved.factor())),
            1.7 * numbers_after("nnz(L)", alone.view).at(0));
  EXPECT_LT(solved.error(), 1e-10);
#endif
}

TEST_F(Ranks, ASaddlePointIsCutAcrossRanksWhereverItsConstraintsArePlaced) {
  const ValuedMatrix plain = darcy(grid(90, 80));
  ValuedMatrix doubtful = plain;
  doubtful.set(plain.size() - 1, plain.size() - 1, -1e-5);
  for (const auto& [values, place] : {std::pair(plain, "held back across the ranks"),
                                      std::pair(doubtful, "held back on rank 0, because some diagonal")}) {
    const OrderAlone alone(matrix_of(values));
    for (const char* words : {"cut across the ranks", place}) EXPECT_THAT(alone.view, HasSubstr(words));
    Mat matrix = matrix_of(values, MATAIJ, 1, PETSC_COMM_WORLD);
    EXPECT_TRUE(global_order(matrix) == alone.order);
#ifdef PETSC_HAVE_SUPERLU_DIST
    EXPECT_EQ(
        said_during([&] { EXPECT_LT(Solved(matrix, with("superlu_dist", true)).backward_error(), 1e-12); }),
        "");
#endif
  }
}

TEST_F(Ranks, ANetworkIsGatheredAndSaysSo) {
  Random random(4);
  const Graph graph = random_connected(21000, 2000, random);
  const OrderAlone alone(matrix_of(graph));
  EXPECT_THAT(alone.view, HasSubstr("gathered on rank 0, because it is a network"));
  EXPECT_TRUE(global_order(matrix_of(graph, MATAIJ, 1, PETSC_COMM_WORLD)) == level_nd(graph).old_of_new());
}

TEST_F(Ranks, LongMessagesGoInPieces) {
  adapters::MpiRanks ranks(PETSC_COMM_WORLD, 0, 12);
  ranks.prepare();
  for (int length = 0; length < 8; ++length) {
    std::vector<int> values(length + ranks.own(), ranks.own());
    std::vector<int> expected;
    for (int rank = 0; rank < ranks.count() && ranks.own() == 0; ++rank)
      expected.insert(expected.end(), length + rank, rank);
    ranks.gather(values);
    EXPECT_EQ(values, expected);
  }
  detail::Counts ones(30, 1);
  ranks.exclusive_sum(ones);
  EXPECT_EQ(ones, detail::Counts(30, ranks.own()));
}

TEST_F(Ranks, ARowThatCannotBeReadFailsOnAllRanks) {
  Mat matrix = matrix_of(grid(150, 150), MATAIJ, 1, PETSC_COMM_WORLD);
  PetscErrorCode (*const refuse)(Mat, PetscInt, PetscInt*, PetscInt**, PetscScalar**) =
      [](Mat, PetscInt, PetscInt*, PetscInt**, PetscScalar**) -> PetscErrorCode {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_MEM, "no room for this row");
  };
  if (own_rank() == 1) check(MatSetOperation(matrix, MATOP_GET_ROW, reinterpret_cast<void (*)()>(refuse)));
  EXPECT_THAT([&] { global_order(matrix); },
              fails_with<std::runtime_error>("on rank 1: no room for this row"));
}

TEST_F(Ranks, MatPermuteTakesTheGlobalOrder) {
  Random random(2);
  const Graph graph = shuffled(grid(9, 9, 9), random);
  Mat matrix = matrix_of(graph, MATAIJ, 1, PETSC_COMM_WORLD);
  IS order = nullptr;
  Mat permuted = nullptr;
  check(TerraceMatGetGlobalOrdering(matrix, "levelnd", &order));
  check(MatPermute(matrix, order, order, &permuted));
  check(ISDestroy(&order));
  const Solved solved(
      own(permuted),
      "-pc_type redundant -redundant_pc_type lu -redundant_pc_factor_mat_ordering_type natural");
  KSP inner = nullptr;
  check(PCRedundantGetKSP(solved.preconditioner(), &inner));
  EXPECT_EQ(entries_of(Solved::factor_of(inner)),
            2 * factor_size(graph, level_nd(graph)).nonzeros - graph.size());
}

TEST_F(Ranks, AnErrorOnOneRankReachesAll) {
  Mat matrix = matrix_of(grid(6, 6), MATAIJ, 1, PETSC_COMM_WORLD);
  const auto ordering = [&](const char* type) { return [&, type] { global_order(matrix, type); }; };
  EXPECT_THAT(ordering(own_rank() == 1 ? "nd" : "levelnd"),
              fails_with<std::runtime_error>("on rank 1: unknown ordering 'nd'"));
  if (own_rank() == 0) check(PetscOptionsSetValue(nullptr, "-mat_ordering_terrace_preset", "best"));
  EXPECT_THAT(ordering("levelnd"), fails_with<std::runtime_error>("on rank 0"));
  check(PetscOptionsClear(nullptr));
  EXPECT_EQ(global_order(matrix), level_nd(grid(6, 6)).old_of_new());
  if (own_rank() == 1) check(MatSetValue(matrix, 20, 20, 1, ADD_VALUES));
  EXPECT_THAT(ordering("levelnd"), fails_with<std::runtime_error>("on rank 1: the matrix is not assembled"));
}

TEST_F(Ranks, RefusesWhatItCannotOrder) {
  Mat wide = nullptr;
  check(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, 6, 9, 0, nullptr, 0, nullptr, &wide));
  check(MatAssemblyBegin(own(wide), MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(wide, MAT_FINAL_ASSEMBLY));
  EXPECT_THAT([&] { global_order(wide); }, fails_with<std::runtime_error>("not square"));
  Mat blocks = matrix_of(grid(6, 6), MATBAIJ, 1, PETSC_COMM_WORLD);
  IS order = nullptr;
  EXPECT_THAT([&] { check(MatGetOrdering(blocks, "levelnd", &order, &order)); },
              fails_with<std::runtime_error>("is distributed"));
}

}  // namespace
}  // namespace terrace::testing
