// Rows and columns in different orders, for PETSc's own LU and ILU.
#pragma once

#include "petsc/request.hpp"

namespace terrace::adapters {

/// Orders the rows and the columns so that large entries meet on the diagonal, and lowers `least_pivot` to
/// the smallest of those. Changes nothing where `matching` does not ask for that, or where no matching is to
/// be had.
PetscErrorCode order_with_matching(Mat matrix, RowMatching matching, Request& request, Permutation& rows,
                                   Permutation& columns, double& least_pivot);

/// Whether there is a matching, and it is not the diagonal.
PetscErrorCode find_whether_rows_would_move(Mat matrix, bool& would_move);

}  // namespace terrace::adapters
