#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

extern const Route kCholmodRoute;
extern const Route kUmfpackRoute;
extern const Route kKluRoute;

}  // namespace terrace::adapters
