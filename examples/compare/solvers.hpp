#pragma once

#include <Eigen/SparseCore>
#include <optional>
#include <variant>

#include "files/stored_matrix.hpp"
#include "terrace/ordering.hpp"

namespace terrace::compare {

/// For Cholesky, it is symmetric or Hermitian, with both triangles and the whole diagonal stored.
template <class Scalar>
struct System {
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  Eigen::SparseMatrix<Scalar> matrix;
  Vector right_side;
  bool is_saddle_point = false;  ///< Its diagonal has zeros among nonzeros.

  /// The relative backward error |b - A x| / (|A| |x| + |b|), in the maximum norm.
  [[nodiscard]] double backward_error(const Vector& solution) const {
    const double norm = (matrix.cwiseAbs() * Eigen::VectorXd::Ones(matrix.cols())).maxCoeff();
    const Vector residual = right_side - matrix * solution;
    return residual.cwiseAbs().maxCoeff() /
           (norm * solution.cwiseAbs().maxCoeff() + right_side.cwiseAbs().maxCoeff());
  }
};

using AnySystem = std::variant<System<double>, System<files::Value>>;

/// Thrown where a matrix has no Cholesky factor, under any ordering. The message says why.
class Unsolvable : public std::runtime_error {
 public:
  explicit Unsolvable(const std::string& cause = "the matrix is not positive definite")
      : std::runtime_error(cause) {}
};

class Unsymmetric : public Unsolvable {
 public:
  using Unsolvable::Unsolvable;
};

/// Thrown where a solver fails under one ordering, though it may succeed under another.
class Breakdown : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

[[noreturn]] void throw_breakdown(bool is_saddle_point);

/// Whether the diagonal has zeros among nonzeros.
bool is_saddle_point(const files::StoredMatrix& matrix);

enum class Use { Cholesky, Lu, Ilu };

AnySystem system_of(const files::StoredMatrix& matrix, Use use = Use::Cholesky);

/// Throws Unsolvable for a complex system, which `solver` cannot take.
const System<double>& real_system(const AnySystem& system, const std::string& solver);

struct Factorization {
  std::int64_t nonzeros = 0;  ///< Of L, as the solver reports it.
  double seconds = 0;         ///< Of its symbolic and numeric phases, and of the iterations if there are any.
  double residual = 0;
  std::int64_t iterations = 0;
  bool is_icc = false;  ///< An iterative solve has used CG and ICC(0), and not GMRES and ILU(0).

  /// A sound direct solve leaves 1e-15, and a converged iteration about 1e-9.
  [[nodiscard]] bool has_failed() const { return !(residual <= (iterations > 0 ? 1e-7 : 1e-8)); }
};

struct Solver {
  const char* name;
  const char* title;  ///< As it stands in a sentence.
  Factorization (*solve)(const AnySystem&, const Permutation&);
  double flops_per_second;  ///< A first guess, until a factorisation has been timed.
  SolverKind kind = SolverKind::Simplicial;
  bool pivots = false;

  [[nodiscard]] bool is(std::string_view other) const { return name == other; }
};

/// Those that were installed when this was built; the first is Eigen's.
const std::vector<Solver>& solvers();

/// Null if it was not installed.
const Solver* find_solver(std::string_view name);

Factorization solve_with_petsc(const AnySystem& system, const Permutation& permutation);
/// Iterates in PETSc, with ICC(0) if the matrix may be positive definite and otherwise with ILU(0).
Factorization solve_with_ilu(const AnySystem& system, const Permutation& permutation);
Factorization solve_with_mumps(const AnySystem& system, const Permutation& permutation);

}  // namespace terrace::compare
