#pragma once

#include "petsc/errors.hpp"
#include "terrace/permutation.hpp"

namespace terrace::adapters {

/// Calls visit(length, global columns, values) for each row of this rank. It may throw.
template <class Visit>
PetscErrorCode for_each_stored_row(Mat matrix, bool with_values, const Visit& visit) {
  PetscInt first = 0;
  PetscInt end = 0;
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  PetscCall(MatGetRowUpperTriangular(matrix));  // SBAIJ stores no more, and other types ignore this.
  PetscInt length = 0;
  const PetscInt* indices = nullptr;
  const PetscScalar* entries = nullptr;
  const PetscScalar** wanted = with_values ? &entries : nullptr;
  PetscErrorCode code = kSuccess;
  PetscInt row = first;
  const Failure failure = attempt([&] {
    for (; row < end && code == kSuccess; ++row) {
      code = MatGetRow(matrix, row, &length, &indices, wanted);
      if (code != kSuccess) return;
      visit(length, indices, entries);
      code = MatRestoreRow(matrix, row, &length, &indices, wanted);
    }
  });
  if (failure) code = MatRestoreRow(matrix, row, &length, &indices, wanted);
  PetscCall(code);
  PetscCall(MatRestoreRowUpperTriangular(matrix));
  return raise(failure);
}

/// Consecutive rows of a matrix as it stores them, with global column numbers.
struct StoredRows {
  std::vector<Vertex> lengths;
  std::vector<Vertex> columns;
  std::vector<PetscScalar> values;  ///< Empty unless asked for.

  /// Reads the rows of this rank.
  PetscErrorCode read(Mat matrix, bool with_values);

  // The rest needs all rows of the matrix, and throws.

  /// The graph in which `block_size` rows are one vertex.
  [[nodiscard]] Graph graph(Weight block_size) const;
  /// Applies terrace::place_constraints to an order of `graph`. A solver of block matrices pivots inside
  /// the blocks, which stay whole. Elsewhere single rows move, and `graph` becomes that of the rows.
  void place_constraints(bool in_blocks, Graph& graph, Permutation& order) const;
};

/// Collective.
PetscErrorCode count_zeros(Vec vector, PetscInt& count);

/// How many of the matrix's diagonal entries are zero or missing; none if it has no values. Collective.
PetscErrorCode count_zero_diagonals(Mat matrix, PetscInt& count);

/// Whether its diagonal has zeros among nonzeros. Collective.
PetscErrorCode has_constraints(Mat matrix, bool& found);

/// The order of the rows, where a vertex stands for as many consecutive rows as it weighs.
Permutation order_of_rows(const std::vector<Weight>& weights, const Permutation& order);

}  // namespace terrace::adapters
