#include <gtest/gtest.h>

#include <Eigen/SparseLU>
#include <Eigen/SparseQR>

#include "terrace/eigen.hpp"
#include "test_support/matrices.hpp"

namespace terrace::testing {
namespace {

using Matrix = Eigen::SparseMatrix<double>;

/// Lets one instance of each solver, which is slow to compile, run under several orderings.
struct Switchable {
  using PermutationType = LevelNdOrdering<int>::PermutationType;
  static inline std::function<void(const Matrix&, PermutationType&)> current;
  void operator()(const Matrix& matrix, PermutationType& permutation) const { current(matrix, permutation); }
};

template <class Ordering>
Eigen::Index lu_entries(const Matrix& matrix) {
  Switchable::current = Ordering();
  const Eigen::SparseLU<Matrix, Switchable> solver(matrix);
  EXPECT_LT(relative_residual(solver, matrix), 1e-10);
  return solver.nnzL() + solver.nnzU();
}

template <class Ordering>
Eigen::Index qr_entries(const Matrix& matrix) {
  Switchable::current = Ordering();
  const Eigen::SparseQR<Matrix, Switchable> solver(matrix);
  EXPECT_LT(relative_residual(solver, matrix), 1e-10);
  return (solver.matrixR().coeffs().abs() > 1e-13).count();  // Eigen also stores many zeros.
}

TEST(EigenColumns, LuFillsLessThanUnderColamd) {
  Random random(1);
  const Graph graph = shuffled(grid(10, 10, 10), random);
  const Matrix matrix = laplacian(graph);
  const Eigen::Index pivoting = lu_entries<ColumnOrdering<LevelNdOrdering<int>>>(matrix);
  EXPECT_LT(pivoting, lu_entries<Eigen::COLAMDOrdering<int>>(matrix));
  EXPECT_LT(2 * pivoting, lu_entries<LevelNdOrdering<int>>(matrix)) << "the bare policy runs the wrong way";
  const auto diagonal =
      static_cast<double>(lu_entries<ColumnOrdering<LevelNdOrdering<int>, Pivoting::Diagonal>>(matrix));
  EXPECT_NEAR(diagonal / static_cast<double>(2 * factor_size(graph, level_nd(graph)).nonzeros), 1, 0.1);
}

TEST(EigenColumns, QrOfATallMatrixFillsLessThanUnderColamd) {
  Random random(2);
  const Graph graph = shuffled(grid(7, 7, 7), random);
  std::vector<Eigen::Triplet<double>> entries{{0, 0, 1}};
  int rows = 1;
  for (const auto& [one, other] : edges_of(graph)) {
    entries.insert(entries.end(), {{rows, one, 1}, {rows, other, -2}});
    ++rows;
  }
  Matrix gradient(rows, graph.size());
  gradient.setFromTriplets(entries.begin(), entries.end());
  const Eigen::Index ours = qr_entries<ColumnOrdering<LevelNdOrdering<int>>>(gradient);
  EXPECT_LT(ours, qr_entries<Eigen::COLAMDOrdering<int>>(gradient));
  EXPECT_LE(ours, factor_size(graph, level_nd(graph)).nonzeros);
}

}  // namespace
}  // namespace terrace::testing
