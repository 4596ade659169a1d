/* Solves a 3D Poisson problem with PETSc's Cholesky, under its default ordering and under Terrace's. */
#include <petscksp.h>
#include <terrace/petsc.h>

#include "poisson.h"

static PetscErrorCode solve(Mat matrix, MatOrderingType ordering) {
  KSP solver = NULL;
  PC cholesky = NULL;
  Mat factor = NULL;
  Vec solution = NULL;
  Vec right_side = NULL;
  MatInfo info;
  PetscReal residual = 0;
  PetscFunctionBeginUser;
  PetscCall(MatCreateVecs(matrix, &solution, &right_side));
  PetscCall(VecSet(right_side, 1));

  PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
  PetscCall(KSPSetOperators(solver, matrix, matrix));
  PetscCall(KSPSetType(solver, KSPPREONLY));
  PetscCall(KSPGetPC(solver, &cholesky));
  PetscCall(PCSetType(cholesky, PCCHOLESKY));
  PetscCall(PCFactorSetMatOrderingType(cholesky, ordering));
  PetscCall(KSPSolve(solver, right_side, solution));

  PetscCall(PCFactorGetMatrix(cholesky, &factor));
  PetscCall(MatGetInfo(factor, MAT_LOCAL, &info));
  PetscCall(relative_residual(matrix, solution, right_side, &residual));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%-8s nnz(L) %8.0f   residual %.1e\n", ordering, info.nz_used,
                        (double)residual));
  PetscCall(KSPDestroy(&solver));
  PetscCall(VecDestroy(&solution));
  PetscCall(VecDestroy(&right_side));
  PetscFunctionReturn(0);
}

int main(int count, char** arguments) {
  Mat matrix = NULL;
  PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
  PetscCall(TerraceRegisterOrderings());
  PetscCall(create_poisson(&matrix));
  PetscCall(solve(matrix, MATORDERINGND));
  PetscCall(solve(matrix, "levelnd"));
  PetscCall(MatDestroy(&matrix));
  PetscCall(PetscFinalize());
  return 0;
}
