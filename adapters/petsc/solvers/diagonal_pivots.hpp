// An order of A + A^T is good only while the pivots stay on or near the diagonal. Where they cannot, a solver
// is better left to choose its rows first and its order after. These collective tests tell the cases apart.
#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// Whether many rows have a diagonal entry that threshold pivoting would refuse, and no sound neighbour whose
/// elimination would mend it. The constraints of a saddle point have such neighbours. For sequential
/// matrices.
PetscErrorCode needs_row_exchanges(Mat matrix, bool& is_needed);

constexpr const char* kNeedsRowExchanges =
    "the zero or weak entries on this diagonal need row exchanges, after which the solver's own ordering is "
    "better";

/// Whether no other choice of pivots has a larger product than the diagonal. It may miss some such matrices,
/// but no definite or diagonally dominant one. For AIJ matrices.
PetscErrorCode has_heaviest_diagonal(Mat matrix, bool& is_heaviest);

/// The share of the entries off the diagonal that have a mirror entry. For sequential matrices.
PetscErrorCode measure_symmetry(Mat matrix, double& share);

}  // namespace terrace::adapters
