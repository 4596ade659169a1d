// Factors a plate whose crack grows at every step, and repairs the order instead of making a new one.
#include <Eigen/SparseCholesky>
#include <cstdio>
#include <terrace/eigen.hpp>

using Matrix = Eigen::SparseMatrix<double>;

/// The lower triangle of a grid, without the first `crack` links across its middle.
Matrix plate(int side, int crack) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < side * side; ++row) {
    const bool is_cracked = row / side == side / 2 && row % side < crack;
    entries.emplace_back(row, row, 4.1);
    if (row % side > 0) entries.emplace_back(row, row - 1, -1);
    if (row >= side && !is_cracked) entries.emplace_back(row, row - side, -1);
  }
  Matrix matrix(side * side, side * side);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

int main() try {
  Eigen::SimplicialLLT<Matrix, Eigen::Lower, terrace::LevelNdOrdering<int>> cholesky;
  terrace::Reorderer reorderer;
  for (int crack = 0; crack < 20; crack += 4) {
    const Matrix matrix = plate(150, crack);
    terrace::analyze_pattern(cholesky, matrix, reorderer);
    cholesky.factorize(matrix);
    if (cholesky.info() != Eigen::Success) return 1;
    std::printf("crack %2d   nnz(L) %lld\n", crack, static_cast<long long>(reorderer.factor_size().nonzeros));
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
