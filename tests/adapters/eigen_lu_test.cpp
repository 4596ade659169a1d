#include <Eigen/LU>

#include "terrace/sparse_lu.hpp"
#include "test_support/expect_error.hpp"
#include "test_support/matrices.hpp"

namespace terrace::testing {
namespace {

using RealMatrix = Eigen::SparseMatrix<double>;

/// Convection and diffusion, with its equations listed out of order and in wildly different units.
RealMatrix jumbled(const Graph& graph, int exponents) {
  Random random(1);
  const RealMatrix plain =
      laplacian(graph) + 0.5 * RealMatrix(laplacian(graph).triangularView<Eigen::StrictlyUpper>());
  Eigen::PermutationMatrix<Eigen::Dynamic> rows(graph.size());
  rows.setIdentity();
  Eigen::VectorXd units(graph.size());
  for (Vertex row = 0; row < graph.size(); ++row) {
    std::swap(rows.indices()[row], rows.indices()[random.below(row + 1)]);
    units[row] = std::ldexp(1.1, random.below(exponents));
  }
  return RealMatrix(rows * RealMatrix(units.asDiagonal() * plain));
}

template <class Solver>
Eigen::Index entries_in(const Solver& solver) {
  return solver.nnzL() + solver.nnzU();
}

TEST(EigenLu, HasHalfTheEntriesOfEigensOwn) {
  const RealMatrix matrix = jumbled(grid(10, 10, 10), 30);
  const SparseLU<RealMatrix> solver(matrix);
  ASSERT_EQ(solver.info(), Eigen::Success);
  EXPECT_LT(relative_residual(solver, matrix), 1e-14);
  EXPECT_LT(2 * entries_in(solver), entries_in(Eigen::SparseLU<RealMatrix>(matrix)));
}

TEST(EigenLu, AllItsMembersSpeakOfTheGivenMatrix) {
  using Scalar = std::complex<double>;
  using Matrix = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, long>;
  Matrix matrix = jumbled(grid(3, 3), 5).cast<Scalar>();
  matrix.coeffRef(2, 7) += Scalar(0, 3);
  const Eigen::MatrixXcd dense = matrix;
  const Eigen::MatrixXcd identity = Eigen::MatrixXcd::Identity(9, 9);
  SparseLU<Matrix> solver(matrix);
  EXPECT_TRUE(solver.solve(dense).isApprox(identity));
  EXPECT_TRUE(solver.transpose().solve(dense.transpose()).isApprox(identity));
  EXPECT_TRUE(solver.adjoint().solve(dense.adjoint()).isApprox(identity));
  EXPECT_TRUE(solver.solve(matrix).toDense().isApprox(identity));
  EXPECT_LT(std::abs(solver.determinant() / dense.determinant() - 1.0), 1e-12);
  Eigen::MatrixXcd product = solver.rowsPermutation() * dense * solver.colsPermutation().transpose();
  solver.matrixL().solveInPlace(product);
  solver.matrixU().solveInPlace(product);
  EXPECT_TRUE(product.isApprox(identity, 1e-11));
}

TEST(EigenLu, AnIndefiniteMatrixLosesNoDigits) {
  for (const double shift : {-0.5, -2.0, -3.9, -4 + 1e-7}) {
    const RealMatrix matrix = laplacian(grid(30, 31), shift - 1e-3);
    EXPECT_LT(relative_residual(SparseLU<RealMatrix>(matrix), matrix), 1e-14) << shift;
  }
}

TEST(EigenLu, ARingThatGrowsUnderOurOrderIsLeftToEigen) {
  constexpr int kRows = 1000;
  RealMatrix matrix(kRows, kRows);
  for (int row = 0; row < kRows; ++row) {
    matrix.insert(row, (row + kRows - 1) % kRows) = -3.5;
    matrix.insert(row, row) = 2;
    matrix.insert(row, (row + 1) % kRows) = 2.5;
  }
  matrix.makeCompressed();
  const SparseLU<RealMatrix> solver(matrix);
  EXPECT_LT(relative_residual(solver, matrix), 1e-14);
  EXPECT_EQ(solver.colsPermutation().indices(),
            Eigen::SparseLU<RealMatrix>(matrix).colsPermutation().indices());
}

TEST(EigenLu, KeepsItsOrderUntilEntriesAppearInNewPlaces) {
  RealMatrix matrix = jumbled(grid(12, 12), 1);
  SparseLU<RealMatrix> solver;
  solver.analyzePattern(matrix);
  solver.factorize(matrix);
  const Eigen::VectorXi first = solver.colsPermutation().indices();
  for (int entry = 0; entry < matrix.nonZeros(); ++entry) {
    if (matrix.coeffs()[entry] < 0 && entry % 3 == 0) matrix.coeffs()[entry] = 0;
  }
  solver.factorize(matrix);
  EXPECT_EQ(solver.colsPermutation().indices(), first);
  EXPECT_LT(relative_residual(solver, matrix), 1e-14);
  for (int row = 0; row < 144; ++row) matrix.coeffRef(row, 77) += 0.01;
  solver.factorize(matrix);
  EXPECT_NE(solver.colsPermutation().indices(), first);
  EXPECT_LT(relative_residual(solver, matrix), 1e-14);
}

TEST(EigenLu, SaysWhyItFailsAndStaysUsable) {
  const RealMatrix good = jumbled(grid(4, 4), 1);
  SparseLU<RealMatrix> solver;
  const auto expect_failure = [&](const RealMatrix& matrix, const char* cause) {
    solver.factorize(matrix);
    EXPECT_EQ(solver.info(), Eigen::NumericalIssue);
    EXPECT_TRUE(
        fails_with(cause, [&] { static_cast<void>(solver.solve(Eigen::VectorXd::Ones(matrix.rows()))); }));
    solver.factorize(good);
    EXPECT_LT(relative_residual(solver, good), 1e-14);
  };
  RealMatrix hollow = good;
  hollow.col(5) *= 0;
  expect_failure(hollow, "column 5");
  expect_failure(hollow, "column 5");
  expect_failure(RealMatrix(300, 300), "column 0");
  expect_failure(good * HUGE_VAL, "infinity");
  expect_failure(Eigen::Matrix2d::Ones().sparseView(), "SINGULAR");
  EXPECT_TRUE(fails_with("square", [&] { solver.compute(RealMatrix(2, 3)); }));
}

}  // namespace
}  // namespace terrace::testing
