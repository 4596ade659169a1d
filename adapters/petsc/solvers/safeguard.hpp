#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

/// Runs the analysis, and has each complete factorisation that follows checked. One that is
/// bad is made again, under a new order of ours or the solver's own, so that the user is no worse off for our
/// order.
PetscErrorCode analyse_with_safeguard(Analysis& analysis, bool with_our_order);

}  // namespace terrace::adapters
