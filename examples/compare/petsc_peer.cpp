// PETSc as a source of orderings and as a solver. It is started only when one of them is needed.
#include <petscksp.h>

#include <cstdlib>

#include "compare/peers.hpp"
#include "compare/petsc_session.hpp"
#include "compare/solvers.hpp"

namespace terrace::compare {
namespace {

void check(PetscErrorCode code) {
  if (code == 0) return;
  const char* text = nullptr;
  static_cast<void>(PetscErrorMessage(code, &text, nullptr));
  throw std::runtime_error(std::string("PETSc failed: ") + (text != nullptr ? text : "unknown error"));
}

class Session {
 public:
  static void start() { static const Session session; }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

 private:
  Session() {
    PetscBool running = PETSC_FALSE;
    check(PetscInitialized(&running));
    if (running == PETSC_TRUE) return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);  // One process needs no Open MPI daemon.
    check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    check(PetscInitializeNoArguments());
    owned_ = true;
    check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  }
  ~Session() {
    if (owned_) static_cast<void>(PetscFinalize());
  }

  bool owned_ = false;
};

template <class Object, PetscErrorCode (*Destroy)(Object*)>
struct Owned {
  Object object = nullptr;
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { static_cast<void>(Destroy(&object)); }
};

using OwnedMat = Owned<Mat, MatDestroy>;
using OwnedVec = Owned<Vec, VecDestroy>;
using OwnedIs = Owned<IS, ISDestroy>;

/// A matrix over arrays that it keeps alive.
class ArrayMatrix {
 public:
  ArrayMatrix(std::vector<PetscInt> offsets, std::vector<PetscInt> indices, std::vector<PetscScalar> values,
              bool is_symmetric = true)
      : offsets_(std::move(offsets)), indices_(std::move(indices)), values_(std::move(values)) {
    Session::start();
    const auto size = static_cast<PetscInt>(offsets_.size() - 1);
    check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, offsets_.data(), indices_.data(),
                                    values_.data(), &matrix_.object));
    check(MatSetOption(matrix_.object, MAT_SYMMETRIC, is_symmetric ? PETSC_TRUE : PETSC_FALSE));
  }

  [[nodiscard]] Mat get() const { return matrix_.object; }

 private:
  std::vector<PetscInt> offsets_;
  std::vector<PetscInt> indices_;
  std::vector<PetscScalar> values_;
  OwnedMat matrix_;
};

/// PETSc computes L D L^T, which also goes through for many indefinite matrices.
void check_pivots(Mat factor, bool is_saddle_point) {
  MatFactorError error = MAT_FACTOR_NOERROR;
  check(MatFactorGetError(factor, &error));
  if (error != MAT_FACTOR_NOERROR) throw_breakdown(is_saddle_point);
  if (is_saddle_point) return;
  PetscInt negative = 0;
  PetscInt zero = 0;
  PetscInt positive = 0;
  check(MatGetInertia(factor, &negative, &zero, &positive));
  if (negative + zero > 0) throw Unsolvable();
}

template <class Matrix>
ArrayMatrix arrays_of(const Matrix& given, bool is_symmetric) {
  return {{given.outerIndexPtr(), given.outerIndexPtr() + given.cols() + 1},
          {given.innerIndexPtr(), given.innerIndexPtr() + given.nonZeros()},
          {given.valuePtr(), given.valuePtr() + given.nonZeros()},
          is_symmetric};
}

PetscErrorCode make_set(const Permutation& permutation, IS* set) {
  const std::vector<PetscInt> indices(permutation.old_of_new().begin(), permutation.old_of_new().end());
  PetscCall(ISCreateGeneral(PETSC_COMM_SELF, permutation.size(), indices.data(), PETSC_COPY_VALUES, set));
  return ISSetPermutation(*set);
}

/// A preconditioner takes an order only by name. This gives it `permutation` under the name that is returned.
const char* register_order(const Permutation& permutation) {
  static const Permutation* given = nullptr;
  given = &permutation;
  check(MatOrderingRegister("given", [](Mat, MatOrderingType, IS* rows, IS* columns) {
    const PetscErrorCode code = make_set(*given, rows);
    return code != 0 ? code : make_set(*given, columns);
  }));
  return "given";
}

/// solve(right side, solution) is MatSolve or KSPSolve.
template <class Solve>
Eigen::VectorXd solution_by(const Solve& solve, const Eigen::VectorXd& right_side) {
  const auto size = static_cast<PetscInt>(right_side.size());
  const std::vector<PetscScalar> given(right_side.begin(), right_side.end());
  std::vector<PetscScalar> found(size);
  OwnedVec right;
  OwnedVec left;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, given.data(), &right.object));
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, found.data(), &left.object));
  check(solve(right.object, left.object));
  return Eigen::VectorXd::NullaryExpr(
      size, [&](Eigen::Index row) { return static_cast<double>(PetscRealPart(found[row])); });
}

}  // namespace

void start_petsc() {
  Session::start();
}

TimedOrder petsc_order(const Graph& graph, const char* type) {
  PeerGraph<PetscInt> peer(graph, true);
  std::vector<PetscScalar> ones(peer.indices.size(), 1);
  const ArrayMatrix matrix(std::move(peer.offsets), std::move(peer.indices), std::move(ones));
  OwnedIs rows;
  OwnedIs columns;
  const double seconds =
      seconds_of([&] { check(MatGetOrdering(matrix.get(), type, &rows.object, &columns.object)); });
  std::vector<Vertex> order(graph.size());
  const PetscInt* indices = nullptr;
  check(ISGetIndices(rows.object, &indices));
  std::copy_n(indices, order.size(), order.begin());
  check(ISRestoreIndices(rows.object, &indices));
  return {Permutation::from_old_of_new(std::move(order)), seconds};
}

Factorization solve_with_petsc(const AnySystem& system, const Permutation& permutation) {
  const System<double>& real = real_system(system, "petsc");
  const ArrayMatrix matrix = arrays_of(real.matrix, true);
  OwnedIs order;
  check(make_set(permutation, &order.object));
  MatFactorInfo settings;
  check(MatFactorInfoInitialize(&settings));
  settings.fill = 5;  // PETSc's own first guess for Cholesky.
  OwnedMat factor;
  Factorization result;
  result.seconds = seconds_of([&] {
    check(MatGetFactor(matrix.get(), MATSOLVERPETSC, MAT_FACTOR_CHOLESKY, &factor.object));
    check(MatCholeskyFactorSymbolic(factor.object, matrix.get(), order.object, &settings));
    check(MatCholeskyFactorNumeric(factor.object, matrix.get(), &settings));
  });
  check_pivots(factor.object, real.is_saddle_point);
  MatInfo info;
  check(MatGetInfo(factor.object, MAT_LOCAL, &info));
  result.nonzeros = static_cast<std::int64_t>(info.nz_used);
  const auto solve = [&](Vec right, Vec left) { return MatSolve(factor.object, right, left); };
  result.residual = real.backward_error(solution_by(solve, real.right_side));
  return result;
}

Factorization solve_with_ilu(const AnySystem& system, const Permutation& permutation) {
  constexpr double kTolerance = 1e-8;
  const System<double>& real = real_system(system, "ilu");
  const Eigen::SparseMatrix<double, Eigen::RowMajor> rows = real.matrix;
  Factorization result;
  result.is_icc = real.matrix.diagonal().minCoeff() > 0 && real.matrix.isApprox(real.matrix.transpose());
  Session::start();
  check(PetscOptionsSetValue(nullptr, "-mat_no_inode", nullptr));  // An order of rows may split them.
  const ArrayMatrix matrix = arrays_of(rows, result.is_icc);
  Owned<KSP, KSPDestroy> solver;
  PC preconditioner = nullptr;
  check(KSPCreate(PETSC_COMM_SELF, &solver.object));
  check(KSPSetOperators(solver.object, matrix.get(), matrix.get()));
  check(KSPSetType(solver.object, result.is_icc ? KSPCG : KSPGMRES));
  check(KSPSetNormType(solver.object, KSP_NORM_UNPRECONDITIONED));
  check(KSPSetTolerances(solver.object, kTolerance, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  check(KSPGetPC(solver.object, &preconditioner));
  check(PCSetType(preconditioner, result.is_icc ? PCICC : PCILU));
  check(PCFactorSetMatOrderingType(preconditioner, register_order(permutation)));
  Eigen::VectorXd solution;
  result.seconds = seconds_of([&] {
    solution = solution_by([&](Vec right, Vec left) { return KSPSolve(solver.object, right, left); },
                           real.right_side);
  });
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt iterations = 0;
  check(KSPGetConvergedReason(solver.object, &reason));
  check(KSPGetIterationNumber(solver.object, &iterations));
  if (reason < 0)
    throw Breakdown(std::string("PETSc stopped with ") + KSPConvergedReasons[reason] + " after " +
                    std::to_string(iterations) + " iterations");
  result.iterations = iterations;
  result.nonzeros = (rows.nonZeros() + rows.rows()) / 2;
  result.residual = real.backward_error(solution);
  return result;
}

bool petsc_has_ordering(const std::string& type) {
#ifndef PETSC_HAVE_METIS
  if (type == "metisnd") return false;
#endif
#ifndef PETSC_HAVE_SUITESPARSE
  if (type == "amd") return false;
#endif
  return !type.empty();
}

}  // namespace terrace::compare
