#include "petsc/hooks/hooks.hpp"
#include "petsc/host_check.hpp"
#include "terrace/petsc.h"

PetscErrorCode TerraceRegisterOrderings() {
  using namespace terrace::adapters;
  if (const PetscErrorCode code = check_host(); code != kSuccess) return code;
  return with_error_code([] {
    Request::register_event();
    // Read here too, or -options_left would call it unused in a run without a direct solver.
    is_option_on(kEnableOption, false);
    // Register only once after each PetscInitialize. We ask PETSc, because another copy of this library may
    // already have done it.
    void (*registered)() = nullptr;
    check(PetscFunctionListFind(result_of<PetscFunctionList>(MatGetOrderingList), kInverseForMumps,
                                &registered));
    if (registered != nullptr) return;
    Request::list_options();
    hook_preconditioners();
    hook_factors();
    watch_for_unused_options();
  });
}

/// What -dll_append calls.
PETSC_EXTERN PetscErrorCode PetscDLLibraryRegister_terrace_petsc() {  // NOLINT(readability-identifier-naming)
  return TerraceRegisterOrderings();
}
