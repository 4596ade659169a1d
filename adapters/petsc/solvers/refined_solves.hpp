#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Adds one step of iterative refinement to each solve with one of PETSc's own factors, until it is factored
/// again. It keeps a copy of the matrix, so the solve stays one linear map whatever becomes of that.
PetscErrorCode refine_solves(Mat factor, MatFactorType type, Mat matrix);

}  // namespace terrace::adapters
