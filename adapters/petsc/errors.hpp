// The adapter reports errors by exceptions. Each function that PETSc calls turns them into error codes.
#pragma once

#include <petscmat.h>

#include "failure.hpp"

namespace terrace::adapters {

/// PETSC_SUCCESS, which versions before 3.19 lack.
constexpr auto kSuccess = static_cast<PetscErrorCode>(0);

/// Thrown when a PETSc call fails. PETSc's error handler has already received the message.
struct PetscFailure : std::exception {
  explicit PetscFailure(PetscErrorCode error) : code(error) {}
  PetscErrorCode code;
};

inline void check(PetscErrorCode code) {
  if (code != kSuccess) throw PetscFailure(code);
}

inline void check_mpi(int code) {
  if (code != MPI_SUCCESS) throw std::runtime_error("an MPI call failed");
}

/// What a PETSc function returns through its last argument.
template <class Result, class Function, class... Arguments>
Result result_of(Function function, const Arguments&... arguments) {
  Result result{};
  check(function(arguments..., &result));
  return result;
}

inline PetscErrorCode code_of(const Failure& failure) {
  if (failure.kind == Failure::Kind::InvalidInput) return PETSC_ERR_ARG_WRONG;
  if (failure.kind == Failure::Kind::TooLarge) return PETSC_ERR_ARG_SIZ;
  return failure.kind == Failure::Kind::OutOfMemory ? PETSC_ERR_MEM : PETSC_ERR_LIB;
}

/// Runs `work` and turns any exception into a PETSc error. Each function that PETSc calls is wrapped in this.
template <class Work>
PetscErrorCode with_error_code(const Work& work) {
  PetscErrorCode code = kSuccess;
  const Failure failure = attempt([&] {
    try {
      work();
    } catch (const PetscFailure& error) {
      code = error.code;
    }
  });
  PetscCall(code);
  if (failure) SETERRQ(PETSC_COMM_SELF, code_of(failure), "Terrace: %s", failure.message.data());
  return kSuccess;
}

}  // namespace terrace::adapters
