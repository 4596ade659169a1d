#pragma once

#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {

/// The numbers of MUMPS's manual for its integer controls.
enum MumpsControl : PetscInt {
  Matching = 6,
  Ordering = 7,
  SymmetricStrategy = 12,
  SpareMemory = 14,
  BlockFormat = 15,
  AnalysisKind = 28
};

/// Whether we have found where this PETSc keeps the order that it gives to MUMPS.
PetscErrorCode find_way_into_mumps(bool& is_found);

/// Runs MUMPS's analysis under the given order, which only rank 0 needs to hold. The way must have been
/// found.
PetscErrorCode analyse_in_mumps(const Analysis& analysis, std::vector<Vertex> new_of_old, bool& is_taken);

}  // namespace terrace::adapters
