#include <Eigen/LU>

#include "terrace/sparse_lu.hpp"
#include "test_support/matchers.hpp"
#include "test_support/matrices.hpp"

namespace terrace::testing {
namespace {

using RealMatrix = Eigen::SparseMatrix<double>;
/// Unlike the default, it leaves no small matrix to Eigen.
template <class Matrix>
using OrderingLu = SparseLU<Matrix, Preset::Default>;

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
  const Eigen::SparseLU<RealMatrix> own(matrix);
  const Eigen::VectorXd exact = Eigen::VectorXd::LinSpaced(matrix.rows(), 1, 2);
  const Eigen::VectorXd right_side = matrix * exact;
  EXPECT_LT((solver.solve(right_side) - exact).norm(), (own.solve(right_side) - exact).norm());
  EXPECT_LT(relative_residual(solver, matrix), 1e-13);
  EXPECT_LT(2 * entries_in(solver), entries_in(own));
}

TEST(EigenLu, AllItsMembersSpeakOfTheGivenMatrix) {
  using Scalar = std::complex<double>;
  using Matrix = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, long>;
  Matrix matrix = jumbled(grid(3, 3), 5).cast<Scalar>();
  matrix.coeffRef(2, 7) += Scalar(0, 3);
  const Eigen::MatrixXcd dense = matrix;
  const Eigen::MatrixXcd identity = Eigen::MatrixXcd::Identity(9, 9);
  OrderingLu<Matrix> solver(matrix);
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
    EXPECT_LT(relative_residual(OrderingLu<RealMatrix>(matrix), matrix), 1e-14) << shift;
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
  const OrderingLu<RealMatrix> solver(matrix);
  EXPECT_LT(relative_residual(solver, matrix), 1e-14);
  EXPECT_EQ(solver.colsPermutation().indices(),
            Eigen::SparseLU<RealMatrix>(matrix).colsPermutation().indices());
}

TEST(EigenLu, KeepsItsOrderUntilEntriesAppearInNewPlaces) {
  RealMatrix matrix = jumbled(grid(12, 12), 1);
  OrderingLu<RealMatrix> solver;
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
    EXPECT_THAT([&] { static_cast<void>(solver.solve(Eigen::VectorXd::Ones(matrix.rows()))); },
                fails_with(cause));
    solver.factorize(good);
    EXPECT_LT(relative_residual(solver, good), 1e-14);
  };
  RealMatrix hollow = good;
  hollow.col(5) *= 0;
  expect_failure(hollow, "column 5");
  expect_failure(hollow, "column 5");
  expect_failure(RealMatrix(300, 300), "column 0");
  expect_failure(good * NAN, "NaN");
  expect_failure(Eigen::Matrix2d::Ones().sparseView(), "SINGULAR");
  EXPECT_THAT([&] { solver.compute(RealMatrix(2, 3)); }, fails_with("square"));
}

template <class Solver, class Other>
bool has_order_of(const Solver& solver, const Other& other) {
  return solver.colsPermutation().indices() == other.colsPermutation().indices();
}

TEST(EigenLu, ASmallOrNarrowMatrixIsLeftToTheOrderingThatWasNamed) {
  using Amd = Eigen::AMDOrdering<int>;
  for (const Graph& graph : {grid(12, 12), grid(3, 1000)}) {
    const RealMatrix matrix = laplacian(graph);
    EXPECT_TRUE(has_order_of(SparseLU<RealMatrix>(matrix), Eigen::SparseLU<RealMatrix>(matrix)));
    DropInSparseLU<RealMatrix, Amd> solver(matrix);
    solver.factorize(2 * matrix);
    EXPECT_TRUE(has_order_of(solver, Eigen::SparseLU<RealMatrix, Amd>(matrix)));
    EXPECT_LT(relative_residual(solver, RealMatrix(2 * matrix)), 1e-14);
    EXPECT_LT(relative_residual(solver.transpose(), RealMatrix(2 * matrix)), 1e-14);
  }
}

TEST(EigenLu, TakesAnEmptyMatrixAndAnInfinitePenalty) {
  const SparseLU<RealMatrix> empty(RealMatrix(0, 0));
  EXPECT_EQ(empty.info(), Eigen::Success);
  EXPECT_EQ(empty.solve(Eigen::VectorXd()).size(), 0);
  for (const int side : {5, 50}) {
    RealMatrix matrix = laplacian(grid(side, side));
    matrix.coeffRef(7, 7) = HUGE_VAL;
    const Eigen::VectorXd loads = Eigen::VectorXd::Ones(matrix.rows());
    const Eigen::VectorXd solution = SparseLU<RealMatrix>(matrix).solve(loads);
    EXPECT_EQ(solution[7], 0);
    EXPECT_EQ(solution, Eigen::SparseLU<RealMatrix>(matrix).solve(loads));
  }
}

TEST(EigenLu, IsLeftToEigenLateOnAnInteriorPointPath) {
  const Edges edges = edges_of(grid(40, 40));
  const auto count = static_cast<int>(edges.size());
  const auto matrix_at = [&](double decades) {
    Random random(1);
    std::vector<Eigen::Triplet<double>> entries;
    for (int edge = 0; edge < count; ++edge) {
      entries.emplace_back(edge, edge, std::pow(10, random.below(2) == 0 ? decades : -decades) / 2);
      if (edges[edge].first > 0) entries.emplace_back(edge, count + edges[edge].first - 1, 1);
      if (edges[edge].second > 0) entries.emplace_back(edge, count + edges[edge].second - 1, -1);
    }
    RealMatrix upper(count + 1599, count + 1599);
    upper.setFromTriplets(entries.begin(), entries.end());
    return RealMatrix(upper + RealMatrix(upper.transpose()));
  };
  SparseLU<RealMatrix> solver(matrix_at(0));
  EXPECT_LT(entries_in(solver), entries_in(Eigen::SparseLU<RealMatrix>(matrix_at(0))));
  solver.factorize(matrix_at(8));
  EXPECT_TRUE(has_order_of(solver, Eigen::SparseLU<RealMatrix>(matrix_at(8))));
}

}  // namespace
}  // namespace terrace::testing
