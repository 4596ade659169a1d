#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

/// PETSc's own factorisations.
extern const Route kBuiltInRoute;

}  // namespace terrace::adapters
