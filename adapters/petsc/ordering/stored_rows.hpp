#pragma once

#include "petsc/objects.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::adapters {

/// The matrix itself if its whole rows can be read, and otherwise a copy in AIJ. Collective.
Owned<Mat> readable(Mat matrix);

/// Like readable(), for a matrix that is factored as symmetric. MUMPS and CHOLMOD read only the upper
/// triangle, so some programs store only that. The result then has the lower triangle too.
Owned<Mat> with_both_triangles(Mat matrix);

inline std::complex<double> as_complex(PetscScalar value) {
  return {static_cast<double>(PetscRealPart(value)), static_cast<double>(PetscImaginaryPart(value))};
}

inline double signed_modulus(PetscScalar value) {
  return detail::signed_modulus(as_complex(value));
}

/// The arrays of a matrix in SeqAIJ, which are read several times as quickly as by MatGetRow.
class SequentialRows {
 public:
  SequentialRows(Mat matrix, bool with_values);
  SequentialRows(const SequentialRows&) = delete;
  SequentialRows& operator=(const SequentialRows&) = delete;
  ~SequentialRows();

  PetscInt size = 0;
  const PetscInt* offsets = nullptr;
  const PetscInt* columns = nullptr;
  const PetscScalar* values = nullptr;

 private:
  Mat matrix_;
};

/// Calls visit(global row, length, global columns, values) for each row of a readable matrix on this rank.
template <class Visit>
void for_each_stored_row(Mat matrix, bool with_values, const Visit& visit) {
  if (type_has(matrix, MATSEQAIJ)) {
    const SequentialRows rows(matrix, with_values);
    for (PetscInt row = 0; row < rows.size; ++row) {
      const PetscInt first = rows.offsets[row];
      visit(row, rows.offsets[row + 1] - first, rows.columns + first,
            with_values ? rows.values + first : nullptr);
    }
    return;
  }
  PetscInt row = 0;
  PetscInt end = 0;
  check(MatGetOwnershipRange(matrix, &row, &end));
  for (; row < end; ++row) {
    PetscInt length = 0;
    const PetscInt* columns = nullptr;
    const PetscScalar* values = nullptr;
    check(MatGetRow(matrix, row, &length, &columns, with_values ? &values : nullptr));
    const AtExit restore(
        [&] { return MatRestoreRow(matrix, row, &length, &columns, with_values ? &values : nullptr); });
    visit(row, length, columns, values);
  }
}

/// The rows of a readable matrix on this rank, as the core takes them. The result must not outlive the
/// matrix. It has no rows if the matrix is MAT_STRUCTURE_ONLY.
detail::MatrixRows rows_of(Mat matrix);

/// Consecutive rows of a matrix as it stores them, with global column numbers.
struct StoredRows {
  std::vector<Vertex> lengths;
  std::vector<Vertex> columns;
  std::vector<PetscScalar> values;  ///< Empty unless asked for.

  /// Reads the rows of a readable matrix on this rank.
  StoredRows(Mat matrix, bool with_values);

  // The members below need all rows of the matrix, and not only those of one rank.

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

/// Expands an order of blocks to an order of rows. Block v consists of weights[v] consecutive rows.
Permutation order_of_rows(const std::vector<Weight>& weights, const Permutation& order);

}  // namespace terrace::adapters
