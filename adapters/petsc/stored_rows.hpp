#pragma once

#include "petsc/objects.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::adapters {

/// Stands for a matrix whose rows can be read: the given one, or else a copy.
class ReadableMatrix {
 public:
  /// Collective.
  PetscErrorCode open(Mat matrix);

  operator Mat() const { return matrix_; }  // NOLINT(google-explicit-constructor): stands for the handle

 private:
  Owned<Mat> matrix_;
};

inline double signed_modulus(PetscScalar value) {
  return detail::signed_modulus(std::complex(static_cast<double>(PetscRealPart(value)),
                                             static_cast<double>(PetscImaginaryPart(value))));
}

/// Calls visit(length, global columns, values) for each row of this rank. It may throw. SBAIJ gives its upper
/// triangle.
template <class Visit>
PetscErrorCode for_each_stored_row(const ReadableMatrix& matrix, bool with_values, const Visit& visit) {
  PetscInt first = 0;
  PetscInt end = 0;
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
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
  return raise(failure);
}

/// Consecutive rows of a matrix as it stores them, with global column numbers.
struct StoredRows {
  std::vector<Vertex> lengths;
  std::vector<Vertex> columns;
  std::vector<PetscScalar> values;  ///< Empty unless asked for.

  /// Reads the rows of this rank.
  PetscErrorCode read(const ReadableMatrix& matrix, bool with_values);

  // The rest needs all rows of the matrix, and throws.

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(lengths.size()); }
  /// Where each row starts, and then the end.
  [[nodiscard]] std::vector<Offset> offsets() const;

  /// Calls visit(row, column, index into `values`).
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    std::size_t entry = 0;
    for (Vertex row = 0; row < size(); ++row) {
      for (const std::size_t end = entry + lengths[row]; entry < end; ++entry)
        visit(row, columns[entry], entry);
    }
  }

  /// The graph of the rows, or that in which each block of consecutive rows is one vertex.
  [[nodiscard]] Graph graph(std::vector<Weight> block_sizes = {}) const;
  /// Applies terrace::place_constraints to an order of `graph`. Unless its blocks are to stay whole, single
  /// rows move, and `graph` becomes that of the rows.
  void place_constraints(bool keeps_blocks, Graph& graph, Permutation& order) const;
};

/// The order of the rows, where a vertex stands for as many consecutive rows as it weighs.
Permutation order_of_rows(const std::vector<Weight>& weights, const Permutation& order);

}  // namespace terrace::adapters
