/* Solves a 3D Poisson problem with Cholesky twice: under PETSc's own ordering, and then as the options say.
 *
 *   petsc_cholesky -side 30                                      levelnd, unless an option names another
 *   petsc_cholesky -side 30 -pc_factor_mat_ordering_type gpsrcm
 */
#include <petscksp.h>
#include <terrace/petsc.h>

#include "poisson.h"

typedef struct {
  double entries;
  double seconds;
} Cost;

/* The solver reads the options that start with `prefix`, which may be NULL. */
static PetscErrorCode solve(Mat matrix, const char* prefix, MatOrderingType ordering, Cost* cost) {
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
  PetscCall(KSPSetOptionsPrefix(solver, prefix));
  PetscCall(KSPSetOperators(solver, matrix, matrix));
  PetscCall(KSPSetType(solver, KSPPREONLY));
  PetscCall(KSPGetPC(solver, &cholesky));
  PetscCall(PCSetType(cholesky, PCCHOLESKY));
  PetscCall(PCFactorSetMatOrderingType(cholesky, ordering));
  PetscCall(KSPSetFromOptions(solver)); /* Reads -pc_factor_mat_ordering_type. */
  const double start = MPI_Wtime();
  PetscCall(KSPSolve(solver, right_side, solution));
  cost->seconds = MPI_Wtime() - start;

  PetscCall(PCFactorGetMatrix(cholesky, &factor));
  PetscCall(MatGetInfo(factor, MAT_LOCAL, &info));
  cost->entries = info.nz_used; /* 0 for a package that does not tell. */
  PetscCall(relative_residual(matrix, solution, right_side, &residual));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%-10s", prefix != NULL ? "reference:" : "chosen:"));
  if (cost->entries > 0) PetscCall(PetscPrintf(PETSC_COMM_WORLD, "   nnz(L) %8.0f", cost->entries));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "   %.2f s   residual %.1e\n", cost->seconds, (double)residual));
  PetscCall(KSPDestroy(&solver));
  PetscCall(VecDestroy(&solution));
  PetscCall(VecDestroy(&right_side));
  PetscFunctionReturn(0);
}

int main(int count, char** arguments) {
  Mat matrix = NULL;
  Cost reference = {0, 0};
  Cost chosen = {0, 0};
  PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
  PetscCall(
      TerraceRegisterOrderings()); /* A program that is not linked to Terrace uses -dll_append instead. */
  PetscCall(create_poisson(&matrix));
  PetscCall(solve(matrix, "reference_", MATORDERINGND, &reference));
  PetscCall(solve(matrix, NULL, "levelnd", &chosen));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "chosen / reference:"));
  if (chosen.entries > 0)
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "   entries %.2f", chosen.entries / reference.entries));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "   time %.2f\n", chosen.seconds / reference.seconds));
  PetscCall(MatDestroy(&matrix));
  PetscCall(PetscFinalize());
  return 0;
}
