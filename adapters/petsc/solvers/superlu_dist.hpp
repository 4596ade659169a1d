#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

extern const Route kSuperLuDistRoute;

}  // namespace terrace::adapters
