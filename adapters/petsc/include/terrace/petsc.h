/* Terrace for programs that link libterrace_petsc.so. Others load it with -dll_append. */
#ifndef TERRACE_PETSC_H
#define TERRACE_PETSC_H

#include <petscmat.h>

/* NOLINTBEGIN(readability-identifier-naming): PETSc's style */

/* Registers the ordering types levelnd, gpsrcm, sloan and levelnd_mumps. Call it after each PetscInitialize.
 */
PETSC_EXTERN PetscErrorCode TerraceRegisterOrderings(void);

/* Orders a whole distributed matrix with levelnd, gpsrcm or sloan. Collective.
 *
 * `order` has the layout of the matrix's rows and holds the old global row for each new one, as MatPermute
 * wants it. It is the same for any number of ranks and any row distribution. levelnd cuts a large mesh where
 * it lies; other patterns are gathered on rank 0. If any rank fails, all return an error. */
PETSC_EXTERN PetscErrorCode TerraceMatGetGlobalOrdering(Mat matrix, MatOrderingType type, IS* order);

/* NOLINTEND(readability-identifier-naming) */

#endif
