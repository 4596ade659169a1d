#pragma once

#include "petsc/request.hpp"

namespace terrace::adapters {

/// A solver takes this name for levelnd. Outside one, MatGetOrdering gives the inverse, as MUMPS's LU wants
/// it.
constexpr const char* kInverseForMumps = "levelnd_mumps";

/// Left on the row set that MatGetOrdering returns, and on the matrix, so that a factor knows our order.
struct OrderMark {
  static constexpr const char* kName = "TerraceOrderMark";
  const char* type = nullptr;
  bool has_constraints = false;  ///< Rows were placed one by one, with no regard for inodes.
  bool may_be_matched = false;   ///< The options let us move rows for the sake of their pivots.
  bool is_matched = false;       ///< The rows have another order than the columns.
  double least_pivot = 1;        ///< The smallest matched entry, up to 1.
};

/// What MatGetOrdering calls.
PetscErrorCode order_locally(Mat matrix, MatOrderingType type, IS* rows, IS* columns);

/// The same for a known solver.
PetscErrorCode order_for(const Customer& customer, Mat matrix, const char* type, IS* rows, IS* columns);

/// Whether PETSc's own factorisation of this kind can be given matched rows.
bool takes_matched_rows(Mat matrix, MatFactorType factor_type);

}  // namespace terrace::adapters
