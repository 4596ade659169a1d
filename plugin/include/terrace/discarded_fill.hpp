#pragma once

#include <complex>

#include "terrace/graph.hpp"
#include "terrace/permutation.hpp"

namespace terrace {
namespace detail {

/// A copy of a square matrix in CSR, in double or std::complex<double>. Rows may be unsorted, and duplicates
/// add up.
template <class Number>
struct CsrMatrix {
  std::vector<Offset> offsets{0};
  std::vector<Vertex> columns;
  std::vector<Number> values;
};

template <class Scalar>
using NumberFor = std::conditional_t<std::is_arithmetic_v<Scalar>, double, std::complex<double>>;

/// With `may_be_half`, a matrix that stores only one triangle stands for the symmetric or Hermitian one.
template <class Number>
Permutation minimum_discarded_fill(CsrMatrix<Number> matrix, bool may_be_half);

template <class RowOffset, class Index, class Scalar>
CsrMatrix<NumberFor<Scalar>> checked_copy(std::int64_t size, const RowOffset* offsets, const Index* indices,
                                          const Scalar* values) {
  const Vertex rows = checked_size(size);
  if (rows == 0) return {};
  check_offsets(static_cast<std::size_t>(rows), offsets, indices);
  if (values == nullptr && offsets[rows] != 0) throw_null_array("values");
  for (Vertex row = 0; row < rows; ++row) {
    for (RowOffset entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
      const auto column = static_cast<std::int64_t>(indices[entry]);
      if (column < 0 || column >= size) throw_bad_index(row, column, size);
    }
  }
  return {
      {offsets, offsets + rows + 1}, {indices, indices + offsets[rows]}, {values, values + offsets[rows]}};
}

}  // namespace detail

/// The ordering `mdf`, under which ILU and incomplete Cholesky need fewer iterations. It next eliminates the
/// row whose dropped fill is smallest. If reverse Cuthill-McKee or the given order has the better ILU(0),
/// that is returned instead. Consecutive rows with equal patterns stay together.
///
/// The arrays are a zero-based CSR or CSC matrix: whole, or one triangle of a symmetric one. `Scalar` is real
/// or std::complex. Throws std::invalid_argument for bad input.
template <class RowOffset, class Index, class Scalar>
Permutation minimum_discarded_fill(std::int64_t size, const RowOffset* offsets, const Index* indices,
                                   const Scalar* values) {
  return detail::minimum_discarded_fill(detail::checked_copy(size, offsets, indices, values), true);
}

}  // namespace terrace
