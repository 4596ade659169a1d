#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Puts our constructors in front of those of the factor packages that have a route. Their factors then send
/// an analysis under one of our orderings down that route, and any other straight on.
PetscErrorCode watch_factors();

}  // namespace terrace::adapters
