// Conjugate gradients with ICC(0) in PETSc, on the matrix scaled to a unit diagonal, to a relative residual
// of 1e-8.
#include <petscksp.h>

#include <filesystem>

#include "benchmarks/benchmarks.hpp"
#include "files/readers.hpp"
#include "test_support/matrices.hpp"

namespace terrace::benchmarks {
namespace {

constexpr PetscInt kMostIterations = 20000;

/// ICC(0) of A + shift I, with the first of the shifts 0, 0.001, 0.002, 0.004, ... that leaves every pivot
/// positive. PETSc's own remedy shifts so far that the order no longer matters.
PetscErrorCode set_up_icc(KSP solver, Mat matrix, const char* ordering, double& shift) {
  PC preconditioner = nullptr;
  PetscCall(KSPGetPC(solver, &preconditioner));
  PetscCall(PCSetType(preconditioner, PCICC));
  PetscCall(PCFactorSetMatOrderingType(preconditioner, ordering));
  PetscCall(PCFactorSetShiftType(preconditioner, MAT_SHIFT_NONE));
  for (shift = 0;; shift = std::max(0.001, 2 * shift)) {
    Mat shifted = nullptr;
    Mat factor = nullptr;
    PetscInt negative = 0;
    PetscInt zero = 0;
    PetscInt positive = 0;
    PetscCall(MatDuplicate(matrix, MAT_COPY_VALUES, &shifted));
    PetscCall(MatShift(shifted, shift));
    PetscCall(KSPSetOperators(solver, matrix, shifted));
    PetscCall(MatDestroy(&shifted));
    PetscCall(KSPSetUp(solver));
    PetscCall(PCFactorGetMatrix(preconditioner, &factor));
    PetscCall(MatGetInertia(factor, &negative, &zero, &positive));
    if (negative + zero == 0) return 0;
  }
}

/// Without an ordering it uses no preconditioner, which on a unit diagonal is Jacobi's.
PetscErrorCode count_iterations(const Eigen::SparseMatrix<double>& given, const char* ordering,
                                std::string& count) {
  const auto size = static_cast<PetscInt>(given.rows());
  std::vector<PetscInt> offsets(given.outerIndexPtr(), given.outerIndexPtr() + size + 1);
  std::vector<PetscInt> indices(given.innerIndexPtr(), given.innerIndexPtr() + given.nonZeros());
  std::vector<PetscScalar> values(given.valuePtr(), given.valuePtr() + given.nonZeros());
  Mat matrix = nullptr;
  Vec solution = nullptr;
  Vec right_side = nullptr;
  KSP solver = nullptr;
  PC preconditioner = nullptr;
  PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, offsets.data(), indices.data(),
                                      values.data(), &matrix));
  PetscCall(MatCreateVecs(matrix, &solution, &right_side));
  PetscCall(VecSetRandom(solution, nullptr));
  PetscCall(MatMult(matrix, solution, right_side));
  PetscCall(KSPCreate(PETSC_COMM_SELF, &solver));
  PetscCall(KSPSetOperators(solver, matrix, matrix));
  PetscCall(KSPSetType(solver, KSPCG));
  PetscCall(KSPSetNormType(solver, KSP_NORM_UNPRECONDITIONED));
  PetscCall(KSPSetTolerances(solver, 1e-8, 0, 1e10, kMostIterations));
  PetscCall(KSPGetPC(solver, &preconditioner));
  double shift = 0;
  PetscCall(ordering == nullptr ? PCSetType(preconditioner, PCNONE)
                                : set_up_icc(solver, matrix, ordering, shift));
  PetscCall(KSPSolve(solver, right_side, solution));
  PetscInt steps = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscCall(KSPGetIterationNumber(solver, &steps));
  PetscCall(KSPGetConvergedReason(solver, &reason));
  count = (reason > 0 ? std::to_string(steps) : "fails") + (shift > 0 ? " (" + fixed(shift, 3) + ")" : "");
  PetscCall(KSPDestroy(&solver));
  PetscCall(VecDestroy(&solution));
  PetscCall(VecDestroy(&right_side));
  return MatDestroy(&matrix);
}

}  // namespace

void iterations(const Paths& paths) {
  const std::vector<const char*> types{nullptr, "natural", "rcm", "gpsrcm", "sloan", "levelnd"};
  Grid rows{{"iterations (shift)", "Jacobi"}};
  rows.front().insert(rows.front().end(), types.begin() + 1, types.end());
  const auto measure = [&](const std::string& name, const Eigen::SparseMatrix<double>& matrix) {
    // Unscaled, the shift would swamp the small rows of a stiffness matrix.
    const Eigen::VectorXd scale = matrix.diagonal().cwiseSqrt().cwiseInverse();
    const Eigen::SparseMatrix<double> scaled = scale.asDiagonal() * matrix * scale.asDiagonal();
    rows.push_back({name});
    for (const char* type : types) {
      if (count_iterations(scaled, type, rows.back().emplace_back()) != 0)
        throw std::runtime_error("PETSc failed on " + name);
    }
  };
  testing::Random random(1);
  measure("2D 5-point, shuffled",
          testing::laplacian(testing::shuffled(testing::grid(200, 200), random), 1e-4));
  measure("3D 7-point, shuffled",
          testing::laplacian(testing::shuffled(testing::grid(35, 35, 35), random), 1e-4));
  for (const std::string& path : paths) {
    measure(std::filesystem::path(path).filename(),
            std::get<compare::System<double>>(compare::system_of(files::read_matrix(path))).matrix);
  }
  print(rows);
}

}  // namespace terrace::benchmarks
