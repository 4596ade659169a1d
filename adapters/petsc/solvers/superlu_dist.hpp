#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

extern const Route superlu_dist_route;

}  // namespace terrace::adapters
