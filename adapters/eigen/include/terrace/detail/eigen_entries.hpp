// Reads the entries of Eigen's sparse matrices, views and expressions.
#pragma once

#include <Eigen/SparseCore>
#include <utility>
#include <vector>

#include "terrace/saddle_point.hpp"

namespace terrace::detail {

constexpr unsigned kBothTriangles = Eigen::Lower | Eigen::Upper;

/// Calls visit(row, column, value) for each entry, or those in one triangle for Eigen::Lower and
/// Eigen::Upper.
template <class Derived, class Visit>
void for_each_entry(const Eigen::SparseMatrixBase<Derived>& matrix, unsigned part, const Visit& visit) {
  checked_size(matrix.rows());
  checked_size(matrix.cols());
  const Eigen::internal::evaluator<Derived> evaluator(matrix.derived());
  for (Eigen::Index outer = 0; outer < matrix.outerSize(); ++outer) {
    for (typename Eigen::internal::evaluator<Derived>::InnerIterator entry(evaluator, outer); entry;
         ++entry) {
      if (entry.index() < 0 || entry.index() >= matrix.innerSize()) {
        throw_bad_index(entry.row(), entry.col(), matrix.innerSize());
      }
      if ((part & (entry.row() > entry.col() ? Eigen::Lower : Eigen::Upper)) == 0 &&
          entry.row() != entry.col())
        continue;
      visit(static_cast<Vertex>(entry.row()), static_cast<Vertex>(entry.col()), entry.value());
    }
  }
}

template <class Derived>
std::vector<std::pair<Vertex, Vertex>> entries_of(const Eigen::SparseMatrixBase<Derived>& matrix,
                                                  unsigned part) {
  std::vector<std::pair<Vertex, Vertex>> entries;
  for_each_entry(matrix, part, [&](Vertex row, Vertex column, const auto& /*value*/) {
    entries.emplace_back(row, column);
  });
  return entries;
}

/// The result refers to the matrix.
template <class Derived>
Entries values_of(const Eigen::SparseMatrixBase<Derived>& matrix, unsigned part = kBothTriangles) {
  return [&matrix, part](const EntryVisitor& visit) {
    for_each_entry(matrix, part, [&](Vertex row, Vertex column, const auto& value) {
      visit(row, column, signed_modulus(value));
    });
  };
}

template <class Matrix, unsigned Part>
Entries values_of(const Eigen::SparseSelfAdjointView<Matrix, Part>& view) {
  return values_of(view.matrix(), Part);
}

/// Whether a scalar type can be read as a number; those of automatic differentiation cannot.
template <class Scalar>
constexpr bool kIsPlainNumber = std::is_floating_point_v<Scalar>;
template <class Real>
inline constexpr bool kIsPlainNumber<std::complex<Real>> = std::is_floating_point_v<Real>;

}  // namespace terrace::detail
