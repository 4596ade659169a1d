#include "petsc/host_check.hpp"
#include "petsc/local_ordering.hpp"
#include "petsc/request.hpp"
#include "petsc/solvers/factors.hpp"
#include "petsc/solvers/notices.hpp"
#include "petsc/solvers/preconditioners.hpp"
#include "terrace/petsc.h"

// There is no "already registered" flag, because PetscFinalize forgets registrations.
PetscErrorCode TerraceRegisterOrderings() {
  namespace adapters = terrace::adapters;
  if (const PetscErrorCode code = adapters::check_host(); code != adapters::kSuccess) return code;
  PetscFunctionBeginUser;
  PetscCall(adapters::Request::register_event());
  for (const terrace::NamedOrdering& ordering : terrace::orderings())
    PetscCall(MatOrderingRegister(ordering.name, adapters::order_locally));
  PetscCall(MatOrderingRegister(adapters::kInverseForMumps, adapters::order_locally));
  PetscCall(adapters::watch_factors());
  PetscCall(adapters::watch_preconditioners());
  PetscCall(adapters::watch_for_unused_options());
  bool is_enabled =
      false;  // Read here too, or -options_left would call it unused in a run without a direct solver.
  PetscCall(adapters::read_whether_enabled(is_enabled));
  PetscFunctionReturn(adapters::kSuccess);
}

/// What -dll_append calls.
PETSC_EXTERN PetscErrorCode PetscDLLibraryRegister_terrace_petsc() {  // NOLINT(readability-identifier-naming)
  return TerraceRegisterOrderings();
}
