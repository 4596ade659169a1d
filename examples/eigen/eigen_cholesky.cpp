// Solves a Poisson problem with Eigen's Cholesky, under Eigen's own ordering and under Terrace's.
//
//   eigen_cholesky [SIDE [DIMENSION]]
#include <Eigen/SparseCholesky>
#include <chrono>
#include <cstdio>
#include <string>
#include <terrace/eigen.hpp>
#include <terrace/metrics.hpp>
#include <vector>

using Matrix = Eigen::SparseMatrix<double>;

static Matrix poisson(int side, int dimension) {
  if (side < 1 || side > 2000 || dimension < 2 || dimension > 3 || (dimension == 3 && side > 200))
    throw std::invalid_argument("give a side of up to 2000 in 2 dimensions, or up to 200 in 3");
  const int size = side * side * (dimension == 3 ? side : 1);
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < size; ++row) {
    entries.emplace_back(row, row, 2 * dimension);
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

struct Cost {
  double entries;
  double seconds;
};

template <class Ordering>
static Cost solve(const char* name, const Matrix& matrix) {
  const Eigen::VectorXd right_side = Eigen::VectorXd::Ones(matrix.rows());
  const auto start = std::chrono::steady_clock::now();
  const Eigen::SimplicialLLT<Matrix, Eigen::Lower, Ordering> cholesky(matrix);
  if (cholesky.info() != Eigen::Success) throw std::runtime_error("the factorisation failed");
  const Eigen::VectorXd solution = cholesky.solve(right_side);
  const Cost cost{static_cast<double>(cholesky.matrixL().nestedExpression().nonZeros()),
                  std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()};
  std::printf("%-8s nnz(L) %8.0f   %.4f s   residual %.1e\n", name, cost.entries, cost.seconds,
              (matrix * solution - right_side).norm() / right_side.norm());
  return cost;
}

/// gpsrcm is for a solver that stores a band. GpsRcmOrdering<int> gives the same order to one of Eigen's.
static void show_bandwidths(const Matrix& matrix) {
  const terrace::Graph graph = terrace::graph_of(matrix);
  const auto bandwidth = [&](const terrace::Permutation& order) {
    return static_cast<long>(terrace::envelope(graph, order).bandwidth);
  };
  std::printf("bandwidth as given %ld, under gpsrcm %ld\n",
              bandwidth(terrace::Permutation::identity(graph.size())), bandwidth(terrace::gps_rcm(graph)));
}

int main(int count, char** arguments) try {
  const Matrix matrix =
      poisson(count > 1 ? std::stoi(arguments[1]) : 24, count > 2 ? std::stoi(arguments[2]) : 3);
  const Cost own = solve<Eigen::AMDOrdering<int>>("amd", matrix);
  const Cost ours = solve<terrace::LevelNdOrdering<int>>("levelnd", matrix);
  std::printf("levelnd / amd:   entries %.2f   time %.2f\n", ours.entries / own.entries,
              ours.seconds / own.seconds);
  show_bandwidths(matrix);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
