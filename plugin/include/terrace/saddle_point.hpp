#pragma once

#include <algorithm>
#include <complex>
#include <vector>

#include "terrace/graph.hpp"
#include "terrace/permutation.hpp"

namespace terrace {
namespace detail {

/// What the placing of constraints needs of a matrix's values.
struct SaddleValues {
  using Value = std::complex<double>;
  struct Entry {
    Vertex row;
    Vertex column;
    Value value;
  };

  std::vector<Value> diagonal;
  std::vector<Entry> entries;  ///< Off the diagonal, in a row or column whose diagonal is zero.
  bool has_lower = false;
  bool has_upper = false;

  /// `for_each_entry(visit)` calls visit(row, column, value) for each stored entry. `entries` stays empty
  /// unless the diagonal has both zeros and nonzeros.
  template <class ForEachEntry>
  SaddleValues(Vertex size, const ForEachEntry& for_each_entry) : diagonal(static_cast<std::size_t>(size)) {
    for_each_entry([&](Vertex row, Vertex column, const auto& value) {
      if (row == column) diagonal[static_cast<std::size_t>(row)] += widened(value);
    });
    const auto zeros = std::count(diagonal.begin(), diagonal.end(), Value());
    if (zeros == 0 || zeros == size) return;
    for_each_entry([&](Vertex row, Vertex column, const auto& value) {
      has_lower = has_lower || row > column;
      has_upper = has_upper || row < column;
      if (row != column && (is_constraint(row) || is_constraint(column)) && widened(value) != Value())
        entries.push_back({row, column, widened(value)});
    });
  }

  [[nodiscard]] bool is_constraint(Vertex row) const {
    return diagonal[static_cast<std::size_t>(row)] == Value();
  }

  template <class Scalar>
  static Value widened(const Scalar& value) {
    return {static_cast<double>(std::real(value)), static_cast<double>(std::imag(value))};
  }
};

Permutation place_constraints(const Graph& graph, const Permutation& order, SaddleValues values);

}  // namespace detail

/// Adapts `order` to a solver that does not pivot, for a saddle-point matrix [A B^T; B 0] in any numbering.
///
/// Each row with a zero or missing diagonal entry is held back until its pivot cannot vanish, given that A is
/// definite and B has full rank. The other rows keep their elimination order. If the diagonal has no zeros,
/// or nothing else, `order` is returned as it is.
///
/// The arrays are the zero-based CSR or CSC matrix from which `graph` was made: whole, or one triangle.
/// `Scalar` is real or std::complex. Throws std::invalid_argument for bad input.
template <class RowOffset, class Index, class Scalar>
Permutation place_constraints(const Graph& graph, const Permutation& order, const RowOffset* offsets,
                              const Index* indices, const Scalar* values) {
  const Vertex size = graph.size();
  if (size > 0) detail::check_offsets(static_cast<std::size_t>(size), offsets, indices);
  if (size > 0 && values == nullptr && offsets[size] != 0) detail::throw_null_array("values");
  const auto for_each_entry = [&](const auto& visit) {
    for (Vertex row = 0; row < size; ++row) {
      for (RowOffset entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
        const auto column = static_cast<std::int64_t>(indices[entry]);
        if (column < 0 || column >= size) detail::throw_bad_index(row, column, size);
        visit(row, static_cast<Vertex>(column), values[entry]);
      }
    }
  };
  return detail::place_constraints(graph, order, detail::SaddleValues(size, for_each_entry));
}

}  // namespace terrace
