#pragma once

#include "petsc/ordering/request.hpp"

namespace terrace::adapters {

/// Attached to the matrix and to the row set from MatGetOrdering, so that a factor can recognise our order.
struct OrderMark {
  static constexpr const char* kName = "TerraceOrderMark";
  const char* type = nullptr;
  bool has_constraints = false;  ///< Rows were placed one by one, with no regard for inodes.
  bool may_be_matched = false;   ///< The options let us move rows for the sake of their pivots.
  bool is_matched = false;       ///< The rows have another order than the columns.
};

/// Two sets even for one order, because -pc_factor_nonzeros_along_diagonal changes one of them in place.
struct IndexSets {
  Owned<IS> rows;
  Owned<IS> columns;
};

/// Orders a sequential matrix: by blocks if it is BAIJ or SBAIJ, and otherwise by rows.
IndexSets order_locally(Mat matrix, const char* type, const SolverTraits& solver);

/// Whether there is a matching of rows to columns, and it is not the diagonal.
bool would_rows_move(Mat matrix);

}  // namespace terrace::adapters
