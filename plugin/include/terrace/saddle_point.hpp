#pragma once

#include "terrace/detail/matrix_rows.hpp"
#include "terrace/graph.hpp"
#include "terrace/permutation.hpp"

namespace terrace {
namespace detail {

/// `block_sizes` divides the rows into runs that move as a whole.
Permutation place_constraints(const Graph& graph, const Permutation& order, const Entries& entries,
                              const std::vector<Weight>& block_sizes = {});

}  // namespace detail

/// Adapts `order` to a solver that does not pivot, for a saddle-point matrix [A B^T; B -C] in any numbering.
///
/// Each row whose diagonal entry is missing, zero or tiny is held back until its pivot cannot vanish. Where
/// A is only semi-definite, so are a few rows of each floating part. The other rows keep their elimination
/// order. If the diagonal is strong, or all zero, `order` is returned as it is.
///
/// The arrays are the zero-based CSR or CSC matrix from which `graph` was made: whole, or one triangle.
/// `Scalar` is real or std::complex. Throws std::invalid_argument for bad input.
template <class RowOffset, class Index, class Scalar>
Permutation place_constraints(const Graph& graph, const Permutation& order, const RowOffset* offsets,
                              const Index* indices, const Scalar* values) {
  const Vertex size = graph.size();
  if (size > 0) detail::check_offsets(static_cast<std::size_t>(size), offsets, indices);
  if (size > 0 && values == nullptr && offsets[size] != 0) detail::throw_null_array("values");
  return detail::place_constraints(graph, order, [&](const detail::EntryVisitor& visit) {
    for (Vertex row = 0; row < size; ++row) {
      for (RowOffset entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
        const auto column = static_cast<std::int64_t>(indices[entry]);
        if (column < 0 || column >= size) detail::throw_bad_index(row, column, size);
        visit(row, static_cast<Vertex>(column), detail::signed_modulus(values[entry]));
      }
    }
  });
}

}  // namespace terrace
