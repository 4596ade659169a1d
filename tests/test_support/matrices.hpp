#pragma once

#include <Eigen/SparseCore>

#include "test_support/graphs.hpp"

namespace terrace::testing {

/// A positive definite matrix with the pattern of `graph`: its Laplacian plus `shift` times the identity.
template <class Matrix = Eigen::SparseMatrix<double>>
Matrix laplacian(const Graph& graph, double shift = 1) {
  using Scalar = typename Matrix::Scalar;
  using Real = typename Matrix::RealScalar;
  std::vector<Eigen::Triplet<Scalar>> entries;
  for (Vertex row = 0; row < graph.size(); ++row) {
    const std::vector<Vertex> columns = neighbors_of(graph, row);
    entries.emplace_back(row, row, Scalar(static_cast<Real>(static_cast<double>(columns.size()) + shift)));
    for (const Vertex column : columns) entries.emplace_back(row, column, Scalar(-1));
  }
  Matrix matrix(graph.size(), graph.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

template <class Solver, class Matrix>
double relative_residual(const Solver& solver, const Matrix& matrix) {
  using Vector = Eigen::Matrix<typename Matrix::Scalar, Eigen::Dynamic, 1>;
  const Vector right_side =
      matrix * Eigen::VectorXd::LinSpaced(matrix.cols(), 1, 2).template cast<typename Matrix::Scalar>();
  const Vector solution = solver.solve(right_side);
  return (matrix * solution - right_side).norm() / right_side.norm();
}

}  // namespace terrace::testing
