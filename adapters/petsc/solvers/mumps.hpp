#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

extern const Route mumps_route;

}  // namespace terrace::adapters
