#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

extern const Route kMumpsRoute;

}  // namespace terrace::adapters
