#pragma once

#include <cmath>
#include <complex>
#include <functional>

#include "terrace/graph.hpp"
#include "terrace/permutation.hpp"

namespace terrace {
namespace detail {

using EntryVisitor = std::function<void(Vertex row, Vertex column, double value)>;
/// A matrix, as a function that shows each stored entry to a visitor.
using Entries = std::function<void(const EntryVisitor&)>;

/// Stands in for a value that may be complex. A real matrix times a complex number keeps its null vectors.
template <class Scalar>
double signed_modulus(const Scalar& value) {
  constexpr double kTilt = 0.618;  // Puts the change of sign on a line where entries rarely lie.
  const auto real = static_cast<double>(std::real(value));
  const auto imaginary = static_cast<double>(std::imag(value));
  return imaginary == 0 ? real : std::copysign(std::hypot(real, imaginary), real + kTilt * imaginary);
}

/// Whether nothing about the diagonal suggests that an elimination without pivoting could lose accuracy.
/// Every definite matrix has such a diagonal.
bool has_strong_diagonal(Vertex size, const Entries& entries);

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
