// Ordering, analysis and factorisation together, on a Laplacian with the pattern of each matrix.
#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>
#include <iostream>  // Eigen's METIS support needs it first.

#include <Eigen/MetisSupport>

#include "benchmarks/benchmarks.hpp"
#include "terrace/cholmod.hpp"
#include "test_support/matrices.hpp"

namespace terrace::benchmarks {
namespace {

using Matrix = Eigen::SparseMatrix<double>;

/// The slower solvers are left out for a matrix whose Cholesky factorisation takes more flops than this.
constexpr double kLargestForSimplicial = 1e10;
constexpr double kLargestForLu = 2e9;

/// A long run is steady enough by itself.
template <class Work>
std::string timed(const Work& work) {
  const double first = seconds_of(work);
  return fixed(first > 3 ? first : std::min(first, least_seconds(work, kRuns - 1)), 2);
}

template <class Solver>
std::string time_of(const Matrix& matrix) {
  return timed([&] {
    if (Solver(matrix).info() != Eigen::Success) throw std::runtime_error("a factorisation failed");
  });
}

template <class Ordering>
using Simplicial = Eigen::SimplicialLLT<Matrix, Eigen::Lower, Ordering>;

template <int Method>
struct CholmodWith : Eigen::CholmodSupernodalLLT<Matrix> {
  explicit CholmodWith(const Matrix& matrix) {
    cholmod().nmethods = 1;
    cholmod().method[0].ordering = Method;
    compute(matrix);
  }
};

std::string petsc_time(const Graph& graph, const compare::AnySystem& system, const char* type) {
  double least = std::numeric_limits<double>::infinity();
  for (int run = 0; run < kRuns && (run == 0 || least < 3); ++run) {
    const compare::TimedOrder order = run_plugin(type, "default", 0, graph, 1);
    least = std::min(least, order.seconds + solve_with_petsc(system, order.permutation).seconds);
  }
  return fixed(least, 2);
}

}  // namespace

void solve(const Paths& paths) {
  Grid rows{{"seconds", "n", "Eigen: auto", "fast", "default", "AMD", "METIS", "PETSc: levelnd", "nd",
             "CHOLMOD: auto", "default", "AMD", "METIS", "SparseLU: levelnd", "COLAMD"}};
  const auto measure = [&](const std::string& name, const Graph& graph) {
    const Matrix matrix = testing::laplacian(graph);
    const compare::AnySystem system = compare::System<double>{matrix, Eigen::VectorXd::Ones(graph.size())};
    const double flops = factor_size(graph, level_nd(graph)).flops;
    std::vector<std::string>& row = rows.emplace_back();
    row = {name, std::to_string(graph.size())};
    if (flops < kLargestForSimplicial) {
      row.insert(row.end(), {time_of<Simplicial<LevelNdOrdering<int, Preset::Auto>>>(matrix),
                             time_of<Simplicial<LevelNdOrdering<int, Preset::Fast>>>(matrix),
                             time_of<Simplicial<LevelNdOrdering<int>>>(matrix),
                             time_of<Simplicial<Eigen::AMDOrdering<int>>>(matrix),
                             time_of<Simplicial<Eigen::MetisOrdering<int>>>(matrix),
                             petsc_time(graph, system, "levelnd"), petsc_time(graph, system, "nd")});
    }
    row.resize(rows.front().size() - 6, "-");
    row.insert(
        row.end(),
        {time_of<CholmodSupernodalLLT<Matrix, Eigen::Lower, LevelNdOrdering<int, Preset::Auto>>>(matrix),
         time_of<CholmodSupernodalLLT<Matrix>>(matrix), time_of<CholmodWith<CHOLMOD_AMD>>(matrix),
         time_of<CholmodWith<CHOLMOD_METIS>>(matrix)});
    if (flops < kLargestForLu) {
      row.insert(row.end(), {time_of<Eigen::SparseLU<Matrix, ColumnOrdering<LevelNdOrdering<int>>>>(matrix),
                             time_of<Eigen::SparseLU<Matrix>>(matrix)});
    }
    row.resize(rows.front().size(), "-");
  };
  measure("2D 5-point", testing::grid(350, 350));
  measure("2D 9-point", testing::grid(350, 350, 1, true));
  measure("3D 7-point", testing::grid(30, 30, 30));
  measure("3D 27-point", testing::grid(26, 26, 26, true));
  measure("3D 7-point", testing::grid(55, 55, 55));
  if (!paths.empty()) for_each_graph(paths, measure);
  print(rows);
}

}  // namespace terrace::benchmarks
