#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

/// PETSc's own factorisations.
extern const Route built_in_route;

}  // namespace terrace::adapters
