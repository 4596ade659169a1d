// Solves a 3D Poisson problem with Eigen's Cholesky, under its default ordering and under Terrace's.
#include <Eigen/SparseCholesky>
#include <cstdio>
#include <exception>
#include <terrace/eigen.hpp>
#include <vector>

using Matrix = Eigen::SparseMatrix<double>;

static Matrix poisson(int side) {
  const int size = side * side * side;
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < size; ++row) {
    entries.emplace_back(row, row, 6);
    for (const int stride : {1, side, side * side}) {
      if (row / stride % side == 0) continue;
      entries.emplace_back(row, row - stride, -1);
      entries.emplace_back(row - stride, row, -1);
    }
  }
  Matrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

template <class Ordering>
static bool solve(const char* name, const Matrix& matrix) {
  const Eigen::SimplicialLLT<Matrix, Eigen::Lower, Ordering> cholesky(matrix);
  if (cholesky.info() != Eigen::Success) return false;
  const Eigen::VectorXd right_side = Eigen::VectorXd::Ones(matrix.rows());
  const Eigen::VectorXd solution = cholesky.solve(right_side);
  std::printf("%-8s nnz(L) %8td   residual %.1e\n", name, cholesky.matrixL().nestedExpression().nonZeros(),
              (matrix * solution - right_side).norm() / right_side.norm());
  return true;
}

int main() try {
  const Matrix matrix = poisson(24);
  const bool solved = solve<Eigen::AMDOrdering<int>>("amd", matrix) &&
                      solve<terrace::LevelNdOrdering<int>>("levelnd", matrix);
  return solved ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
