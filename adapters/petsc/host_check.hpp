#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Fails, and names both, unless the running PETSc has the release, scalar type and index width of the one
/// that we were compiled for.
PetscErrorCode check_host();

}  // namespace terrace::adapters
