#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Fails unless the running PETSc has the release, scalar type and index width of the one that we were
/// compiled for. The message describes both builds.
PetscErrorCode check_host();

}  // namespace terrace::adapters
