#include "compare/solvers.hpp"

#include <Eigen/SparseCholesky>

#include "compare/contenders.hpp"

#ifdef TERRACE_HAS_CHOLMOD
#include "terrace/cholmod.hpp"
#endif

namespace terrace::compare {
namespace {

/// Assembly in another order leaves mirror entries this far apart, relative to their diagonals.
constexpr double kSymmetryTolerance = 1e-13;

using EigenPermutation = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int>;

template <class Scalar>
void check_solvable(const System<Scalar>& system) {
  const Eigen::SparseMatrix<Scalar>& matrix = system.matrix;
  const Eigen::VectorXd diagonal = matrix.diagonal().real();
  Eigen::VectorXd scale = diagonal.cwiseAbs().cwiseSqrt();
  for (Eigen::Index row = 0; row < scale.size(); ++row) {
    // What the diagonal would be in the Schur complement.
    for (typename Eigen::SparseMatrix<Scalar>::InnerIterator entry(matrix, row); entry && diagonal[row] == 0;
         ++entry) {
      if (diagonal[entry.row()] != 0)
        scale[row] = std::max(scale[row], std::abs(entry.value()) / scale[entry.row()]);
    }
  }
  const Eigen::SparseMatrix<Scalar> difference = matrix - Eigen::SparseMatrix<Scalar>(matrix.adjoint());
  for (Eigen::Index column = 0; column < difference.outerSize(); ++column) {
    for (typename Eigen::SparseMatrix<Scalar>::InnerIterator entry(difference, column); entry; ++entry) {
      if (std::abs(entry.value()) <= kSymmetryTolerance * scale[entry.row()] * scale[column]) continue;
      throw Unsymmetric(std::string("the matrix is ") +
                        (std::is_same_v<Scalar, double> ? "not symmetric" : "not Hermitian") +
                        ", so the orderings' figures are for the pattern of A + A^T");
    }
  }
  if (!system.is_saddle_point && diagonal.minCoeff() <= 0) throw Unsolvable();
}

template <class Scalar>
System<Scalar> assemble(const files::StoredMatrix& stored, Use use) {
  const bool is_for_cholesky = use == Use::Cholesky;
  std::vector<Eigen::Triplet<Scalar>> triplets;
  const auto add = [&](const files::Entry& entry) {
    if constexpr (std::is_same_v<Scalar, double>) {
      triplets.emplace_back(entry.row, entry.column, entry.value.real());
    } else {
      triplets.emplace_back(entry.row, entry.column, entry.value);
    }
  };
  for (const files::Entry& entry : stored.entries) {
    add(entry);
    if (entry.row == entry.column || (stored.symmetry == files::Symmetry::General && !is_for_cholesky))
      continue;
    // An explicit zero gives every stored entry a mirror, so that solvers see the pattern that was ordered.
    add(stored.symmetry == files::Symmetry::General ? files::Entry{entry.column, entry.row, 0}
                                                    : stored.mirror(entry));
  }
  for (Vertex row = 0; row < stored.size && use != Use::Lu; ++row) add({row, row, 0});
  System<Scalar> system;
  system.is_saddle_point = is_saddle_point(stored);
  system.matrix.resize(stored.size, stored.size);
  system.matrix.setFromTriplets(triplets.begin(), triplets.end());
  if (!system.matrix.coeffs().allFinite()) throw Unsolvable("the matrix has values that are not finite");
  if (is_for_cholesky) check_solvable(system);
  system.right_side = system.matrix * Eigen::VectorXd::LinSpaced(stored.size, 1, 2).cast<Scalar>();
  return system;
}

/// Hands the solver the matrix already permuted. `count` gets nnz(L) from it.
template <class Cholesky, class Scalar, class Count>
Factorization solve_permuted(Cholesky& cholesky, const System<Scalar>& system, const Permutation& order,
                             const Count& count) {
  const EigenPermutation permutation(
      Eigen::Map<const Eigen::VectorXi>(order.new_of_old().data(), order.size()));
  Eigen::SparseMatrix<Scalar> upper(order.size(), order.size());
  Factorization result;
  result.seconds = seconds_of([&] {
    upper.template selfadjointView<Eigen::Upper>() =
        system.matrix.template selfadjointView<Eigen::Lower>().twistedBy(permutation);
    cholesky.compute(upper);
  });
  if (cholesky.info() != Eigen::Success) throw_breakdown(system.is_saddle_point);
  result.nonzeros = count();
  const typename System<Scalar>::Vector permuted = permutation * system.right_side;
  const typename System<Scalar>::Vector solution = cholesky.solve(permuted);
  result.residual = system.backward_error(permutation.transpose() * solution);
  return result;
}

template <class Scalar>
Factorization solve_simplicial(const System<Scalar>& system, const Permutation& order) {
  if (system.is_saddle_point) {
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<Scalar>, Eigen::Upper, Eigen::NaturalOrdering<int>> factor;
    return solve_permuted(factor, system, order,
                          [&] { return factor.matrixL().nestedExpression().nonZeros() + order.size(); });
  }
  Eigen::SimplicialLLT<Eigen::SparseMatrix<Scalar>, Eigen::Upper, Eigen::NaturalOrdering<int>> cholesky;
  return solve_permuted(cholesky, system, order,
                        [&] { return cholesky.matrixL().nestedExpression().nonZeros(); });
}

Factorization solve_with_eigen(const AnySystem& system, const Permutation& order) {
  return std::visit([&](const auto& typed) { return solve_simplicial(typed, order); }, system);
}

#ifdef TERRACE_HAS_CHOLMOD
struct IdentityOrdering {
  using PermutationType = EigenPermutation;
  template <class Matrix>
  void operator()(const Matrix& matrix, PermutationType& permutation) const {
    permutation.setIdentity(matrix.rows());
  }
};

template <class Scalar>
Factorization solve_supernodal(const System<Scalar>& system, const Permutation& order) {
  CholmodSupernodalLLT<Eigen::SparseMatrix<Scalar>, Eigen::Upper, IdentityOrdering> cholesky;
  cholesky.cholmod().print = 0;
  if (system.is_saddle_point) cholesky.cholmod().supernodal = CHOLMOD_SIMPLICIAL;  // Only that is L D L^T.
  return solve_permuted(cholesky, system, order, [&] {
    if (cholesky.cholmod().status < CHOLMOD_OK) throw std::bad_alloc();
    return static_cast<std::int64_t>(cholesky.cholmod().lnz);
  });
}

Factorization solve_with_cholmod(const AnySystem& system, const Permutation& order) {
  return std::visit([&](const auto& typed) { return solve_supernodal(typed, order); }, system);
}
#endif

}  // namespace

void throw_breakdown(bool is_saddle_point) {
  if (is_saddle_point) throw Breakdown("it met a zero pivot");
  throw Unsolvable();
}

bool is_saddle_point(const files::StoredMatrix& matrix) {
  const auto pivots = std::count_if(
      matrix.entries.begin(), matrix.entries.end(),
      [](const files::Entry& entry) { return entry.row == entry.column && entry.value != files::Value(); });
  return matrix.field != files::Field::Pattern && pivots > 0 && pivots < matrix.size;
}

const System<double>& real_system(const AnySystem& system, const std::string& solver) {
  if (const auto* real = std::get_if<System<double>>(&system)) return *real;
  throw Unsolvable("--solver " + solver + " takes real matrices only; eigen and cholmod take complex ones");
}

AnySystem system_of(const files::StoredMatrix& matrix, Use use) {
  if (matrix.size == 0) throw Unsolvable("the matrix is empty");
  if (matrix.field == files::Field::Pattern) throw Unsolvable("the file holds a pattern without values");
  if (matrix.entries.size() > std::numeric_limits<int>::max() / 2)
    throw Unsolvable("the matrix has too many entries for 32-bit indices");
  if (matrix.field == files::Field::Complex) return assemble<files::Value>(matrix, use);
  return assemble<double>(matrix, use);
}

const std::vector<Solver>& solvers() {
  static const std::vector<Solver> list{
      {"eigen", "Eigen's Cholesky", solve_with_eigen, 2e9},
#ifdef TERRACE_HAS_PETSC
      {"petsc", "PETSc's Cholesky", solve_with_petsc, 2e9},
      {"ilu", "PETSc", solve_with_ilu, 0},
#endif
#ifdef TERRACE_HAS_CHOLMOD
      {"cholmod", "CHOLMOD", solve_with_cholmod, 2e10, SolverKind::Supernodal},
#endif
#ifdef TERRACE_HAS_MUMPS
      {"mumps", "MUMPS", solve_with_mumps, 1e10, SolverKind::Supernodal, true},
#endif
  };
  return list;
}

const Solver* find_solver(std::string_view name) {
  const auto found =
      std::find_if(solvers().begin(), solvers().end(), [=](const Solver& solver) { return solver.is(name); });
  return found == solvers().end() ? nullptr : &*found;
}

}  // namespace terrace::compare
