#pragma once

#include "petsc/errors.hpp"

namespace terrace::adapters {

/// A solver takes this name for levelnd. Outside one, MatGetOrdering gives the inverse, as MUMPS's LU wants
/// it.
constexpr const char* kInverseForMumps = "levelnd_mumps";

/// Left on the row set that MatGetOrdering returns, and on the matrix, so that a factor knows our order.
struct OrderMark {
  static constexpr const char* kName = "TerraceOrderMark";
  const char* type = nullptr;
  bool has_constraints = false;  ///< Rows were placed one by one, with no regard for inodes.
};

/// What MatGetOrdering calls.
PetscErrorCode order_locally(Mat matrix, MatOrderingType type, IS* rows, IS* columns);

}  // namespace terrace::adapters
