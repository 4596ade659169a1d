#pragma once

#include <map>

#include "test_support/graphs.hpp"

namespace terrace::testing {

/// A matrix with values, by rows.
struct ValuedMatrix {
  std::vector<std::map<Vertex, double>> rows;

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(rows.size()); }
  void set(Vertex row, Vertex column, double value) { rows[row][column] = rows[column][row] = value; }

  [[nodiscard]] bool is_symmetric() const {
    for (Vertex row = 0; row < size(); ++row) {
      for (const auto& [column, value] : rows[row]) {
        if (rows[column].count(row) == 0 || rows[column].at(row) != value) return false;
      }
    }
    return true;
  }

  struct Arrays {
    std::vector<std::int32_t> offsets{0};
    std::vector<std::int32_t> indices;
    std::vector<double> values;
  };

  [[nodiscard]] Arrays arrays(bool lower_only = false) const {
    Arrays result;
    for (Vertex row = 0; row < size(); ++row) {
      for (const auto& [column, value] : rows[row]) {
        if (lower_only && column > row) continue;
        result.indices.push_back(column);
        result.values.push_back(value);
      }
      result.offsets.push_back(static_cast<std::int32_t>(result.indices.size()));
    }
    return result;
  }

  [[nodiscard]] Graph graph() const {
    const Arrays whole = arrays();
    return Graph::from_pattern(size(), whole.offsets.data(), whole.indices.data());
  }
};

/// Mixed Poisson: a flux on each edge of a connected graph and one that leaves it at vertex 0, then a
/// pressure in each vertex, without a diagonal entry. The fluxes of a vertex are coupled.
inline ValuedMatrix darcy(const Graph& cells) {
  const Edges edges = edges_of(cells);
  const auto fluxes = static_cast<Vertex>(edges.size()) + 1;
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(fluxes + cells.size())};
  matrix.set(fluxes - 1, fluxes, 1);
  for (Vertex flux = 0; flux + 1 < fluxes; ++flux) {
    matrix.set(flux, fluxes + edges[flux].first, 1);
    matrix.set(flux, fluxes + edges[flux].second, -1);
  }
  for (Vertex cell = fluxes; cell < matrix.size(); ++cell) {
    for (const auto& one : matrix.rows[cell]) {
      for (const auto& other : matrix.rows[cell]) matrix.set(one.first, other.first, 0.1);
    }
  }
  for (Vertex flux = 0; flux < fluxes; ++flux)
    matrix.set(flux, flux, 1 + 0.1 * static_cast<double>(matrix.rows[flux].size()));
  return matrix;
}

/// Diffusion with no fixed value, and a last row that holds the mean: a multiplier whose diagonal is
/// `corner`.
inline ValuedMatrix mean_value(const Graph& nodes, double corner) {
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(nodes.size() + std::size_t{1})};
  Random random(1);
  for (const auto& [one, other] : edges_of(nodes)) {
    const double conductance = 1 + random.below(100) / 71.0;
    matrix.set(one, other, -conductance);
    for (const Vertex row : {one, other}) matrix.rows[row][row] += conductance;
  }
  for (Vertex row = 0; row <= nodes.size(); ++row)
    matrix.set(row, nodes.size(), row < nodes.size() ? 1 : corner);
  return matrix;
}

/// The graph's Laplacian plus `shift` times the identity, which is singular without a shift.
inline ValuedMatrix diffusion(const Graph& nodes, double shift) {
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(nodes.size())};
  for (const auto& [one, other] : edges_of(nodes)) matrix.set(one, other, -1);
  for (Vertex row = 0; row < nodes.size(); ++row)
    matrix.set(row, row, static_cast<double>(matrix.rows[row].size()) + shift);
  return matrix;
}

/// Flow through a graph that has no outlet, so that the pressure is not fixed. It is singular.
inline ValuedMatrix closed_flow(const Graph& cells) {
  ValuedMatrix matrix = darcy(cells);
  const Vertex outlet = matrix.size() - cells.size() - 1;
  matrix.set(outlet, outlet + 1, 0);
  for (Vertex row = outlet + 1; row < matrix.size(); ++row) matrix.set(row, row, 0);
  return matrix;
}

/// A constraint and two unknowns at each vertex, in that order, with all zeros stored: the three rows are an
/// inode whose first pivot is zero.
inline ValuedMatrix interleaved_stokes(const Graph& nodes) {
  ValuedMatrix matrix{std::vector<std::map<Vertex, double>>(3 * std::size_t(nodes.size()))};
  Graph blocks = nodes;
  blocks.set_weights(std::vector<Weight>(nodes.size(), 3));
  for (const auto& [row, column] : edges_of(expanded(blocks))) {
    const bool is_own = row / 3 == column / 3;
    const int constraints = int{row % 3 == 0} + int{column % 3 == 0};
    matrix.set(row, column, constraints == 2 ? 0 : constraints == 0 ? -0.1 : is_own ? 3 : 0.1);
  }
  for (Vertex row = 0; row < matrix.size(); ++row) matrix.set(row, row, row % 3 == 0 ? 0 : 4);
  return matrix;
}

}  // namespace terrace::testing
