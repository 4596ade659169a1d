#include <terrace/cholmod.hpp>
#include <terrace/eigen.hpp>
#include <terrace/spanning.hpp>

// An arrow that points up fills completely, unless its first row is ordered late.
int main() try {
  constexpr int kSize = 50;
  Eigen::SparseMatrix<double> arrow(kSize, kSize);
  for (int row = 0; row < kSize; ++row) arrow.coeffRef(row, 0) = 1;
  for (int row = 0; row < kSize; ++row) arrow.coeffRef(row, row) = kSize;
  terrace::CholmodSupernodalLLT<Eigen::SparseMatrix<double>> cholesky(arrow);
  int trees = 0;
  const std::vector<terrace::spanning::Edge> triangle{{0, 1}, {1, 2}, {2, 0}};
  for_each_common_tree(3, triangle, triangle,
                       [&](const std::vector<int>& /*edges*/, int sign) { return (trees += sign) > 0; });
  return cholesky.cholmod().lnz == 2 * kSize - 1 && trees == 3 ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}
