/* The test problem of the PETSc examples. */
#ifndef TERRACE_EXAMPLES_POISSON_H
#define TERRACE_EXAMPLES_POISSON_H

#include <petscmat.h>

/* The 7-point Laplacian on a cube of -side points a side, shared among the ranks. */
static PetscErrorCode create_poisson(Mat* matrix) {
  PetscInt side = 24;
  PetscInt first = 0;
  PetscInt end = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-side", &side, NULL));
  const PetscInt size = side * side * side;
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, size, size, 7, NULL, 6, NULL, matrix));
  PetscCall(MatGetOwnershipRange(*matrix, &first, &end));
  for (PetscInt row = first; row < end; ++row) {
    PetscCall(MatSetValue(*matrix, row, row, 6, INSERT_VALUES));
    for (PetscInt axis = 0, stride = 1; axis < 3; ++axis, stride *= side) {
      if (row / stride % side > 0) PetscCall(MatSetValue(*matrix, row, row - stride, -1, INSERT_VALUES));
      if (row / stride % side < side - 1)
        PetscCall(MatSetValue(*matrix, row, row + stride, -1, INSERT_VALUES));
    }
  }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatSetOption(*matrix, MAT_SPD, PETSC_TRUE));
  PetscFunctionReturn(0);
}

/* |b - A x| / |b| */
static PetscErrorCode relative_residual(Mat matrix, Vec solution, Vec right_side, PetscReal* residual) {
  Vec difference = NULL;
  PetscReal scale = 0;
  PetscFunctionBeginUser;
  PetscCall(VecDuplicate(right_side, &difference));
  PetscCall(MatResidual(matrix, right_side, solution, difference));
  PetscCall(VecNorm(difference, NORM_2, residual));
  PetscCall(VecNorm(right_side, NORM_2, &scale));
  *residual /= scale;
  PetscCall(VecDestroy(&difference));
  PetscFunctionReturn(0);
}

#endif
