#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Whether this build of SuperLU_DIST matches rows to columns unless told otherwise. Its authors' does, but
/// Debian's and conda-forge's lack the code for it.
PetscErrorCode superlu_dist_matches_rows(bool& matches_rows);

}  // namespace terrace::adapters
