// What we need of PETSc's objects and cannot get through its public calls. Only internals.cpp includes
// PETSc's private headers.
#pragma once

#include <petscksp.h>

#include <utility>

namespace terrace::adapters {

using GeneralAnalysis = PetscErrorCode (*)(Mat, Mat, IS, IS, const MatFactorInfo*);
using SymmetricAnalysis = PetscErrorCode (*)(Mat, Mat, IS, const MatFactorInfo*);
using Factorization = PetscErrorCode (*)(Mat, Mat, const MatFactorInfo*);
using Solve = PetscErrorCode (*)(Mat, Vec, Vec);
using SolveColumns = PetscErrorCode (*)(Mat, Mat, Mat);
using SolveAndAdd = PetscErrorCode (*)(Mat, Vec, Vec, Vec);
using View = PetscErrorCode (*)(Mat, PetscViewer);
using Destroy = PetscErrorCode (*)(Mat);

inline bool is_direct(MatFactorType type) {
  return type == MAT_FACTOR_LU || type == MAT_FACTOR_CHOLESKY;
}

inline bool is_symmetric(MatFactorType type) {
  return type == MAT_FACTOR_CHOLESKY || type == MAT_FACTOR_ICC;
}

/// References into a factor's table of methods, so that we can replace them. A method that it lacks is null.
struct FactorMethods {
  GeneralAnalysis& analyse_general;
  SymmetricAnalysis& analyse_symmetric;
  Factorization& factor;
  Solve& solve;
  Solve& solve_transposed;
  SolveColumns& solve_columns;
  SolveColumns& solve_columns_transposed;
  SolveAndAdd& solve_and_add;
  SolveAndAdd& solve_transposed_and_add;
  View& view;
  Destroy& destroy;
};

FactorMethods methods_of(Mat factor, MatFactorType type);

/// The structure that a factor's package keeps for itself.
char* package_data(Mat factor);

/// Makes -ksp_view name the ordering, or call it external.
void show_ordering(Mat factor, bool is_shown);

/// False under MAT_STRUCTURE_ONLY.
bool has_values(Mat matrix);

/// Whether a failed factorisation of `matrix` is an error, as under -ksp_error_if_not_converged.
bool raises_on_failure(Mat matrix);

/// Differs between any two matrices, and after any change of one.
using MatrixVersion = std::pair<PetscObjectId, PetscObjectState>;
MatrixVersion version_of(Mat matrix);

/// References into a preconditioner's table of methods.
struct PreconditionerMethods {
  PetscErrorCode (*&set_up)(PC);
  PetscErrorCode (*&after_solve)(PC, KSP, Vec, Vec);
};

PreconditionerMethods methods_of(PC preconditioner);
bool was_set_up(PC preconditioner);
void mark_as_set_up(PC preconditioner, bool is_set_up);

}  // namespace terrace::adapters
