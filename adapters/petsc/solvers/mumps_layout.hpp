#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

/// Whether this PETSc and its MUMPS are ones whose private data we can reach.
PetscErrorCode check_mumps_layout(bool& is_known);

/// Runs MUMPS's analysis under the given order, which only rank 0 needs to hold. The layout must be known.
PetscErrorCode analyse_in_mumps(const Analysis& analysis, const std::vector<Vertex>& new_of_old,
                                bool& is_taken);

}  // namespace terrace::adapters
