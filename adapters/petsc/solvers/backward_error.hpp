#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// The normwise backward error of one solve with `factor`, which is infinite if the solution is not finite.
/// Collective.
PetscErrorCode measure_backward_error(Mat factor, Mat matrix, double& error);

}  // namespace terrace::adapters
