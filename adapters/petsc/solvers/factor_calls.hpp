#pragma once

#include <map>

#include "petsc/objects.hpp"
#include "terrace/types.hpp"

namespace terrace::adapters {

/// What the program has set on a factor by calls. PETSc gives no way to read that before the analysis.
struct FactorCalls {
  static constexpr const char* kName = "TerraceFactorCalls";

  std::map<PetscInt, PetscInt> integer_controls;  ///< MUMPS's ICNTL.
  std::map<PetscInt, PetscReal> real_controls;    ///< Its CNTL.
  std::shared_ptr<Owned<IS>> schur_rows;

  /// PETSc's own functions, which are null for a package that has none. Calls of these leave no record.
  PetscErrorCode (*set_integer)(Mat, PetscInt, PetscInt) = nullptr;
  PetscErrorCode (*set_real)(Mat, PetscInt, PetscReal) = nullptr;
  PetscErrorCode (*set_schur)(Mat, IS) = nullptr;

  /// Starts the record of a new factor.
  static PetscErrorCode record(Mat factor);
  static FactorCalls& of(Mat factor) { return *Attached<FactorCalls>::find(factor); }

  /// Makes the same calls on another factor of the same package.
  PetscErrorCode repeat_on(Mat factor) const;
};

}  // namespace terrace::adapters
