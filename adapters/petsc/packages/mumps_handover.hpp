#pragma once

#include "petsc/packages/package.hpp"

namespace terrace::adapters {

/// The indices into MUMPS's ICNTL, as its manual numbers them.
enum MumpsControl : PetscInt {
  Matching = 6,
  Ordering = 7,
  SymmetricStrategy = 12,
  SpareMemory = 14,
  BlockFormat = 15,
  SchurComplement = 19,
  NullPivots = 24,
  NullSpace = 25,
  AnalysisKind = 28,
  InverseEntries = 30,
  DiscardedFactors = 31,
  EarlyElimination = 32,
  LowRank = 35,
  RankRevealing = 56
};

/// Why no order can be handed to MUMPS, or else an empty string.
std::string find_handover_obstacle();

/// Runs MUMPS's analysis under the order that rank 0 gives, and returns whether MUMPS took it.
bool analyse_in_mumps(Factor& factor, const Analysis& analysis, std::vector<Vertex> new_of_old);

constexpr const char* kNoWayIntoMumps =
    "no way into MUMPS was found in this build of PETSc, so MUMPS uses its own ordering";

}  // namespace terrace::adapters
