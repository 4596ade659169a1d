#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Attached to a matrix while a preconditioner that names one of our types is being set up on it.
struct SolverInSight {
  static constexpr const char* kName = "TerraceSolverInSight";
  const char* type = nullptr;
  const char* prefix = "";
  const char* package = nullptr;
  MatFactorType factor_type = MAT_FACTOR_NONE;
  MPI_Comm audience = MPI_COMM_NULL;  ///< The ranks whose first one speaks for all.
  PetscObject preconditioner = nullptr;
  /// Set once it has asked for the order, or its factor has. It lies outside, because a factorisation in
  /// place frees all that is attached to the matrix.
  bool* is_served = nullptr;
};

/// Puts our constructors in front of those of PETSc's factorising preconditioners. PETSc asks for no
/// ordering where it cannot pass one on, so only the preconditioner knows which one the user named.
PetscErrorCode watch_preconditioners();

/// False also in a preconditioner that was made before that call.
bool is_in_watched_preconditioner();

}  // namespace terrace::adapters
