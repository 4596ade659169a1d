#pragma once

#include <petscmat.h>

#include "failure.hpp"

namespace terrace::adapters {

/// PETSC_SUCCESS, which versions before 3.19 lack.
constexpr auto kSuccess = static_cast<PetscErrorCode>(0);

inline PetscErrorCode code_of(const Failure& failure) {
  if (failure.kind == Failure::Kind::InvalidInput) return PETSC_ERR_ARG_WRONG;
  if (failure.kind == Failure::Kind::TooLarge) return PETSC_ERR_ARG_SIZ;
  return failure.kind == Failure::Kind::OutOfMemory ? PETSC_ERR_MEM : PETSC_ERR_LIB;
}

/// Raises `failure`, if there is one, as a PETSc error on the ranks of `ranks`.
inline PetscErrorCode raise(const Failure& failure, MPI_Comm ranks = PETSC_COMM_SELF) {
  if (failure) SETERRQ(ranks, code_of(failure), "Terrace: %s", failure.message.data());
  return kSuccess;
}

}  // namespace terrace::adapters
