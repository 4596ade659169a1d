// Measures how well an ILU(0) factor will serve as a preconditioner.
#pragma once

#include "base/support/parallel.hpp"
#include "base/support/random.hpp"
#include "incomplete/incomplete_lu.hpp"

namespace terrace::detail {

template <class Number>
Buffer<Number> product(const GraphMatrix<Number>& matrix, const Buffer<Number>& vector) {
  return tabulate(count_of(vector), [&](Vertex row) {
    Number sum = matrix.diagonal[row] * vector[row];
    for (Offset arc = matrix.graph.offsets[row]; arc < matrix.graph.offsets[row + 1]; ++arc)
      sum += matrix.values[arc] * vector[matrix.graph.targets[arc]];
    return sum;
  });
}

template <class Number>
Number inner_product(const Buffer<Number>& one, const Buffer<Number>& other) {
  Number sum = 0;
  for (std::size_t row = 0; row < one.size(); ++row) sum += conjugate(one[row]) * other[row];
  return sum;
}

/// The share of the residual that is left after some steps of GMRES, in the form of generalised conjugate
/// residuals. It stops early once the share is below `enough`.
template <class Number>
double residual_after(int steps, const IncompleteLu<Number>& factor, double enough = 0) {
  Random random(0);
  Buffer<Number> residual(factor.order().size());
  for (Number& entry : residual) entry = random.below(UINT16_MAX) - INT16_MAX;
  residual = product(factor.matrix(), residual);
  const double first = std::real(inner_product(residual, residual));
  std::vector<std::pair<Buffer<Number>, double>> directions;
  const auto project_out = [](const std::pair<Buffer<Number>, double>& direction, Buffer<Number>& vector) {
    const Number share = inner_product(direction.first, vector) / direction.second;
    for (std::size_t row = 0; row < vector.size(); ++row) vector[row] -= share * direction.first[row];
  };
  double left = 1;
  while (count_of(directions) < steps && left >= enough) {
    Buffer<Number> next = residual;
    factor.solve(next);
    next = product(factor.matrix(), next);
    for (const auto& direction : directions) project_out(direction, next);
    const double squares = std::real(inner_product(next, next));
    if (!std::isnormal(squares)) break;
    project_out(directions.emplace_back(std::move(next), squares), residual);
    left = std::sqrt(std::real(inner_product(residual, residual)) / first);
  }
  return left;
}

/// Whether the matrix is Hermitian, with a diagonal of one sign. It is then likely to go to an incomplete
/// Cholesky factorisation, which breaks down on a pivot of the other sign.
template <class Number>
bool may_be_definite(const GraphMatrix<Number>& matrix) {
  constexpr double kRounding = 1e-12;
  for (Offset arc = 0; arc < matrix.graph.offsets.back(); ++arc) {
    if (square(matrix.values[arc] - conjugate(matrix.values[matrix.mirror_of(arc)])) > kRounding)
      return false;
  }
  return std::all_of(matrix.diagonal.begin(), matrix.diagonal.end(),
                     [&](Number entry) { return std::real(entry * matrix.diagonal[0]) > 0; });
}

template <class Number>
bool has_broken_down(const IncompleteLu<Number>& factor) {
  constexpr double kZeroPivot = 1e-13;
  bool has_changed_sign = false;
  for (Vertex row = 0; row < count_of(factor.order()); ++row) {
    if (!std::isfinite(square(factor.diagonal(row))) || magnitude(factor.diagonal(row)) < kZeroPivot)
      return true;
    has_changed_sign |= std::real(factor.diagonal(row) * factor.matrix().diagonal[row]) < 0;
  }
  return has_changed_sign && may_be_definite(factor.matrix());
}

}  // namespace terrace::detail
