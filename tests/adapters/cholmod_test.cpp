#include "terrace/cholmod.hpp"

#include <gtest/gtest.h>

#include "test_support/matrices.hpp"

namespace terrace::testing {
namespace {

template <class Matrix, int UpLo, class Ordering>
void expect_predicted_fill() {
  CholmodSupernodalLLT<Matrix, UpLo, Ordering> cholesky;
  for (const Graph& graph : {grid(10, 10, 10), grid(30, 20)}) {
    const auto matrix = laplacian<Matrix>(graph);
    ASSERT_EQ(cholesky.compute(matrix).info(), Eigen::Success);
    EXPECT_EQ(cholesky.cholmod().lnz, factor_size(graph, Ordering::order(graph)).nonzeros);
    EXPECT_LT(relative_residual(cholesky, matrix), 1e-12);
  }
}

TEST(Cholmod, TakesOurOrderEvenWhereItsOwnWouldFillLess) {
  expect_predicted_fill<Eigen::SparseMatrix<double>, Eigen::Lower, LevelNdOrdering<int>>();
  expect_predicted_fill<Eigen::SparseMatrix<double, Eigen::ColMajor, SuiteSparse_long>, Eigen::Upper,
                        GpsRcmOrdering<SuiteSparse_long>>();
}

TEST(Cholmod, RefactorsAndReportsAnIndefiniteMatrix) {
  CholmodSupernodalLLT<Eigen::SparseMatrix<double>> cholesky(laplacian(grid(8, 8)));
  cholesky.cholmod().print = 0;
  cholesky.factorize(laplacian(grid(8, 8), -1));
  EXPECT_EQ(cholesky.info(), Eigen::NumericalIssue);
  cholesky.factorize(laplacian(grid(8, 8), 2));
  EXPECT_LT(relative_residual(cholesky, laplacian(grid(8, 8), 2)), 1e-12);
}

}  // namespace
}  // namespace terrace::testing
