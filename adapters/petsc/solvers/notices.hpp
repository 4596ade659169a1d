#pragma once

#include <string>

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Says `text` on standard error, once between PetscInitialize and PetscFinalize, from the first of `ranks`.
PetscErrorCode say_once(MPI_Comm ranks, const std::string& text);

/// Says in that way that the ordering `type` has no effect on a solver, and why.
PetscErrorCode say_no_effect(MPI_Comm ranks, const char* type, const std::string& cause);

/// Arranges that PetscFinalize says so if an option names one of our types and no solver has read it.
PetscErrorCode watch_for_unused_options();

/// Records that a factorisation was set up under `prefix`, and whether it named one of our types.
PetscErrorCode note_factorization(const char* prefix, bool is_ours);

/// The name in our table of the ordering that PETSc knows as `type`; null if it is not ours.
const char* our_type(const char* type);

}  // namespace terrace::adapters
