// Lets hunt_test.py call Eigen's solvers, with and without Terrace.
#include <string_view>

#include "terrace/eigen.hpp"
#include "terrace/sparse_lu.hpp"

namespace {

/// Matrices by columns, all of one pattern, and right-hand sides for each. The solutions replace those.
struct Systems {
  int size;
  int matrix_count;
  int side_count;
  const int* offsets;
  const int* rows;
  const void* values;
  void* sides;
  bool* has_failed;
};

template <class Solver>
void solve_all(const Systems& systems) {
  using Scalar = typename Solver::Scalar;
  using Matrix = Eigen::SparseMatrix<Scalar>;
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  const int entries = systems.offsets[systems.size];
  Solver solver;
  for (int index = 0; index < systems.matrix_count; ++index) {
    const Matrix matrix =
        Eigen::Map<const Matrix>(systems.size, systems.size, entries, systems.offsets, systems.rows,
                                 static_cast<const Scalar*>(systems.values) + index * entries);
    if (index == 0) solver.analyzePattern(matrix);
    solver.factorize(matrix);
    const bool is_factored = solver.info() == Eigen::Success;
    for (int side = index * systems.side_count; side < (index + 1) * systems.side_count; ++side) {
      Eigen::Map<Vector> vector(static_cast<Scalar*>(systems.sides) + side * systems.size, systems.size);
      if (is_factored) vector = Vector(solver.solve(Vector(vector)));
      systems.has_failed[side] = solver.info() != Eigen::Success;
    }
  }
}

template <class Scalar>
void solve_with(std::string_view name, bool with_terrace, const Systems& systems) {
  using Matrix = Eigen::SparseMatrix<Scalar>;
  using Order = terrace::LevelNdOrdering<int>;
  if (name == "SparseLU")
    (with_terrace ? solve_all<terrace::SparseLU<Matrix, terrace::Preset::Default>>
                  : solve_all<Eigen::SparseLU<Matrix>>)(systems);
  if (name == "SimplicialLDLT") {
    (with_terrace ? solve_all<Eigen::SimplicialLDLT<Matrix, Eigen::Lower, Order>>
                  : solve_all<Eigen::SimplicialLDLT<Matrix>>)(systems);
  }
  if (name == "SimplicialLLT") {
    (with_terrace ? solve_all<Eigen::SimplicialLLT<Matrix, Eigen::Lower, Order>>
                  : solve_all<Eigen::SimplicialLLT<Matrix>>)(systems);
  }
}

}  // namespace

/// `type` is NumPy's letter for the scalars.
extern "C" void solve_in_eigen(const char* name, bool with_terrace, char type, const Systems* systems) {
  if (type == 'f') solve_with<float>(name, with_terrace, *systems);
  if (type == 'd') solve_with<double>(name, with_terrace, *systems);
  if (type == 'D') solve_with<std::complex<double>>(name, with_terrace, *systems);
}
