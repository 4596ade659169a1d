/* A direct solve on several ranks: MUMPS with its own ordering, and with Terrace's as perm_in.
 * It is for programs that call MUMPS themselves. Under PETSc's own solvers, the plugin does all this for you.
 *
 *   mpicc distributed_mumps.c $(pkg-config --cflags --libs terrace-petsc) -ldmumps -o distributed_mumps
 *   mpiexec -n 2 distributed_mumps -side 40
 */
#include <dmumps_c.h>
#include <terrace/petsc.h>

#include "poisson.h"

/* MUMPS's manual counts its controls from 1. */
#define ICNTL(number) icntl[(number)-1]
#define INFOG(number) infog[(number)-1]
#define RINFOG(number) rinfog[(number)-1]

enum { START = -1, END = -2, ANALYSE_FACTOR_SOLVE = 6, GIVEN_ORDER = 1, DISTRIBUTED_ENTRIES = 3 };

/* Each rank hands over the lower triangle of its own rows. */
static PetscErrorCode set_entries(Mat matrix, DMUMPS_STRUC_C* mumps) {
  MatInfo info;
  PetscInt first = 0;
  PetscInt end = 0;
  PetscFunctionBeginUser;
  PetscCall(MatGetInfo(matrix, MAT_LOCAL, &info));
  const size_t most = (size_t)info.nz_used;
  PetscCall(PetscMalloc3(most, &mumps->irn_loc, most, &mumps->jcn_loc, most, &mumps->a_loc));
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  mumps->ICNTL(18) = DISTRIBUTED_ENTRIES;
  mumps->nnz_loc = 0;
  for (PetscInt row = first; row < end; ++row) {
    PetscInt length = 0;
    const PetscInt* columns = NULL;
    const PetscScalar* values = NULL;
    PetscCall(MatGetRow(matrix, row, &length, &columns, &values));
    for (PetscInt entry = 0; entry < length && columns[entry] <= row; ++entry, ++mumps->nnz_loc) {
      mumps->irn_loc[mumps->nnz_loc] = (MUMPS_INT)row + 1;
      mumps->jcn_loc[mumps->nnz_loc] = (MUMPS_INT)columns[entry] + 1;
      mumps->a_loc[mumps->nnz_loc] = PetscRealPart(values[entry]);
    }
    PetscCall(MatRestoreRow(matrix, row, &length, &columns, &values));
  }
  PetscFunctionReturn(0);
}

/* perm_in is the inverse of Terrace's order, counted from 1. */
static PetscErrorCode set_terrace_order(Mat matrix, DMUMPS_STRUC_C* mumps) {
  IS order = NULL;
  IS whole = NULL;
  const PetscInt* old_rows = NULL;
  PetscFunctionBeginUser;
  PetscCall(TerraceMatGetGlobalOrdering(matrix, "levelnd", &order));
  PetscCall(ISAllGather(order, &whole));
  PetscCall(ISGetIndices(whole, &old_rows));
  PetscCall(PetscMalloc1(mumps->n, &mumps->perm_in));
  for (MUMPS_INT place = 0; place < mumps->n; ++place) mumps->perm_in[old_rows[place]] = place + 1;
  mumps->ICNTL(7) = GIVEN_ORDER;
  PetscCall(ISRestoreIndices(whole, &old_rows));
  PetscCall(ISDestroy(&whole));
  PetscCall(ISDestroy(&order));
  PetscFunctionReturn(0);
}

/* MUMPS takes the right side, and leaves the solution, on rank 0. */
static PetscErrorCode run(DMUMPS_STRUC_C* mumps, Vec right_side, Vec solution) {
  VecScatter to_root = NULL;
  Vec on_root = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecScatterCreateToZero(right_side, &to_root, &on_root));
  PetscCall(VecScatterBegin(to_root, right_side, on_root, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecScatterEnd(to_root, right_side, on_root, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGetArray(on_root, &mumps->rhs));
  mumps->job = ANALYSE_FACTOR_SOLVE;
  dmumps_c(mumps);
  PetscCheck(mumps->INFOG(1) >= 0, PETSC_COMM_WORLD, PETSC_ERR_LIB, "MUMPS failed with INFOG(1) = %d",
             mumps->INFOG(1));
  PetscCall(VecRestoreArray(on_root, &mumps->rhs));
  PetscCall(VecScatterBegin(to_root, on_root, solution, INSERT_VALUES, SCATTER_REVERSE));
  PetscCall(VecScatterEnd(to_root, on_root, solution, INSERT_VALUES, SCATTER_REVERSE));
  PetscCall(VecScatterDestroy(&to_root));
  PetscCall(VecDestroy(&on_root));
  PetscFunctionReturn(0);
}

static PetscErrorCode solve(Mat matrix, PetscBool with_terrace) {
  DMUMPS_STRUC_C mumps = {.sym = 1, .par = 1, .job = START, .comm_fortran = MPI_Comm_c2f(PETSC_COMM_WORLD)};
  Vec solution = NULL;
  Vec right_side = NULL;
  PetscInt size = 0;
  PetscReal residual = 0;
  PetscFunctionBeginUser;
  PetscCall(MatCreateVecs(matrix, &solution, &right_side));
  PetscCall(VecSet(right_side, 1));
  PetscCall(MatGetSize(matrix, &size, NULL));
  dmumps_c(&mumps);
  mumps.ICNTL(3) = 0; /* No statistics on standard output. */
  mumps.n = (MUMPS_INT)size;
  PetscCall(set_entries(matrix, &mumps));
  if (with_terrace) PetscCall(set_terrace_order(matrix, &mumps));
  PetscCall(run(&mumps, right_side, solution));

  PetscCall(relative_residual(matrix, solution, right_side, &residual));
  const double entries = mumps.INFOG(29) < 0 ? -1e6 * mumps.INFOG(29) : mumps.INFOG(29);
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%-8s factor entries %9.0f   flops %.2e   residual %.1e\n",
                        with_terrace ? "levelnd" : "mumps", entries, mumps.RINFOG(3), (double)residual));
  PetscCall(PetscFree3(mumps.irn_loc, mumps.jcn_loc, mumps.a_loc));
  PetscCall(PetscFree(mumps.perm_in));
  mumps.job = END;
  dmumps_c(&mumps);
  PetscCall(VecDestroy(&solution));
  PetscCall(VecDestroy(&right_side));
  PetscFunctionReturn(0);
}

int main(int count, char** arguments) {
  Mat matrix = NULL;
  PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
  PetscCall(create_poisson(&matrix));
  PetscCall(solve(matrix, PETSC_FALSE));
  PetscCall(solve(matrix, PETSC_TRUE));
  PetscCall(MatDestroy(&matrix));
  PetscCall(PetscFinalize());
  return 0;
}
