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
  PetscCall(PCSetType(preconditioner, PCICC));
  PetscCall(PCFactorSetMatOrderingType(preconditioner, ordering));
  PetscCall(KSPSolve(solver, right_side, solution));
  PetscInt steps = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscCall(KSPGetIterationNumber(solver, &steps));
  PetscCall(KSPGetConvergedReason(solver, &reason));
  count = reason > 0 ? std::to_string(steps) : "fails";
  PetscCall(KSPDestroy(&solver));
  PetscCall(VecDestroy(&solution));
  PetscCall(VecDestroy(&right_side));
  return MatDestroy(&matrix);
}

}  // namespace

void iterations(const Paths& paths) {
  const std::vector<const char*> types{"natural", "rcm", "gpsrcm", "sloan", "levelnd"};
  Grid rows{{"iterations"}};
  rows.front().insert(rows.front().end(), types.begin(), types.end());
  const auto measure = [&](const std::string& name, const Eigen::SparseMatrix<double>& matrix) {
    // Unscaled, the shift that keeps PETSc's factor definite swamps the small rows of a stiffness matrix.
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
