/* An ordinary PETSc program that knows nothing of Terrace. It solves twice, starting PETSc anew. */
#include <petscksp.h>

#include "poisson.h"

static PetscErrorCode solve(void) {
  Mat matrix = NULL;
  KSP solver = NULL;
  Vec solution = NULL;
  Vec right_side = NULL;
  PetscReal residual = 0;
  PetscFunctionBeginUser;
  PetscCall(create_poisson(&matrix));
  PetscCall(MatCreateVecs(matrix, &solution, &right_side));
  PetscCall(VecSet(right_side, 1));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
  PetscCall(KSPSetOperators(solver, matrix, matrix));
  PetscCall(KSPSetFromOptions(solver));
  PetscCall(KSPSolve(solver, right_side, solution));
  PetscCall(relative_residual(matrix, solution, right_side, &residual));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "final residual %g\n", (double)residual));
  PetscCall(KSPDestroy(&solver));
  PetscCall(VecDestroy(&solution));
  PetscCall(VecDestroy(&right_side));
  PetscCall(MatDestroy(&matrix));
  PetscFunctionReturn(0);
}

int main(int count, char** arguments) {
  MPI_Init(&count, &arguments);
  for (int round = 0; round < 2; ++round) {
    PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
    PetscCall(solve());
    PetscCall(PetscFinalize());
  }
  return MPI_Finalize();
}
