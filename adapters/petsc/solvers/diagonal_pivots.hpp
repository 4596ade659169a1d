// An order of A + A^T is good only while the pivots stay on or near the diagonal. Where they cannot, a solver
// is better left to choose its rows first and its order after. These collective tests tell the cases apart.
#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// The share of the rows that have a zero diagonal and an entry in such a column. A saddle point has none.
PetscErrorCode measure_tied_zeros(Mat matrix, double& share);

/// The share of the rows whose diagonal is not zero, but too small beside the rest for threshold pivoting.
/// For sequential matrices.
PetscErrorCode measure_weak_pivots(Mat matrix, double& share);

/// Above this share of either, pivots leave the diagonal too often for our order to pay.
constexpr double kMostBadPivots = 0.05;
constexpr const char* kNeedsRowExchanges =
    "the zeros on this diagonal need row exchanges, after which the solver's own ordering is better";

/// Whether, zero-diagonal rows and columns aside, no other choice of pivots has a larger product. It may miss
/// some such matrices, but no definite or diagonally dominant one. For AIJ matrices.
PetscErrorCode has_heaviest_diagonal(Mat matrix, bool& is_heaviest);

/// The share of the entries off the diagonal that have a mirror entry. For sequential matrices.
PetscErrorCode measure_symmetry(Mat matrix, double& share);

}  // namespace terrace::adapters
