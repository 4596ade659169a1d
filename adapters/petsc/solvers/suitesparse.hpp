#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

extern const Route cholmod_route;
extern const Route umfpack_route;
extern const Route klu_route;

}  // namespace terrace::adapters
