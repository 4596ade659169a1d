#include "test_support/petsc.hpp"

namespace terrace::testing {
namespace {

using PetscSaddle = PetscTest;

TEST_F(PetscSaddle, MissingDiagonalEntriesAreNoObstacle) {
  const ValuedMatrix values = darcy(grid(8, 8, 8));
  const std::int64_t unconstrained = factor_size(values.graph(), level_nd(values.graph())).nonzeros;
  for (const bool is_lu : {true, false}) {
    Solved solved(matrix_of(values), std::string(is_lu ? "-pc_type lu" : "-pc_type cholesky") + kLevelNd);
    EXPECT_LT(solved.error_of_every_use(), 1e-9);
    EXPECT_LT(entries_of(solved.factor()), (is_lu ? 2 : 1) * unconstrained * 5 / 4);
  }
}

TEST_F(PetscSaddle, InodesMaySplitAndBlocksStayWhole) {
  const ValuedMatrix values = interleaved_stokes(grid(9, 8));
  for (const std::string solver : {"-pc_type lu", "-pc_type ilu -pc_factor_levels 300"}) {
    EXPECT_LT(Solved(matrix_of(values), solver + kLevelNd).error(), 1e-9);
    EXPECT_LT(Solved(matrix_of(values, MATBAIJ, 3), solver + kLevelNd).error(), 1e-9);
  }
}

TEST_F(PetscSaddle, ItCanBeSwitchedOff) {
  const Solved solved(matrix_of(interleaved_stokes(grid(9, 8))),
                      std::string("-pc_type lu -mat_ordering_terrace_saddle_point false") + kLevelNd);
  PCFailedReason reason = PC_NOERROR;
  check(PCGetFailedReason(solved.preconditioner(), &reason));
  EXPECT_EQ(reason, PC_FACTOR_NUMERIC_ZEROPIVOT);
}

TEST_F(PetscSaddle, PetscsOwnRemedyChangesOnlyTheColumns) {
  ValuedMatrix values = darcy(path(12));
  for (Vertex row = 12; row < values.size(); ++row) values.set(row, row, 0);
  for (const NamedOrdering& ordering : orderings()) {
    const Solved solved(matrix_of(values), std::string("-pc_type lu -pc_factor_nonzeros_along_diagonal "
                                                       "-pc_factor_mat_ordering_type ") +
                                               ordering.name);
    EXPECT_LT(solved.error(), 1e-9) << ordering.name;
  }
}

}  // namespace
}  // namespace terrace::testing
