#include "pivoting/lu/matched_pattern.hpp"

#include <algorithm>
#include <cmath>

#include "base/graph/rows.hpp"
#include "base/graph/subgraph.hpp"

namespace terrace::detail {
namespace {

/// `columns` and `rows` list the entries off the diagonal.
VertexList find_singletons(const SparseRows& columns, const SparseRows& rows) {
  const Vertex size = columns.size();
  VertexList in_column(size);
  VertexList in_row(size);
  VertexFlags is_taken(size);
  VertexList singletons;
  const auto take_if_alone = [&](Vertex vertex) {
    if ((in_column[vertex] == 0 || in_row[vertex] == 0) && std::exchange(is_taken[vertex], 1) == 0)
      singletons.push_back(vertex);
  };
  for (Vertex vertex = 0; vertex < size; ++vertex) {
    in_column[vertex] = count_of(columns.row(vertex));
    in_row[vertex] = count_of(rows.row(vertex));
    take_if_alone(vertex);
  }
  for (Vertex next = 0; next < count_of(singletons); ++next) {
    for (const Vertex row : columns.row(singletons[next])) {
      --in_row[row];
      take_if_alone(row);
    }
    for (const Vertex column : rows.row(singletons[next])) {
      --in_column[column];
      take_if_alone(column);
    }
  }
  return singletons;
}

/// Estimates the share of the columns that lie in a singular 2-by-2 principal submatrix, from a sample.
double find_cancelling_share(const SparseColumns& matrix, const std::vector<Vertex>& row_of_column,
                             const Buffer<Vertex>& column_of_row) {
  constexpr Vertex kSampleStride = 7;
  constexpr Offset kLongestColumn = 64;
  constexpr double kRounding = 1e-10;
  const auto is_short = [&](Vertex column) {
    return matrix.offsets[column + 1] - matrix.offsets[column] <= kLongestColumn;
  };
  const auto entry = [&](Vertex vertex, Vertex column) {
    const Vertex* end = matrix.rows + matrix.offsets[column + 1];
    const Vertex* found = std::find(matrix.rows + matrix.offsets[column], end, row_of_column[vertex]);
    return found == end ? 0 : matrix.values[found - matrix.rows];
  };
  Vertex count = 0;
  for (Vertex column = 0; column < matrix.size; column += kSampleStride) {
    if (!is_short(column)) continue;
    const double pivot = entry(column, column);
    bool cancels = false;
    matrix.for_each_in(column, [&](Vertex row, double value) {
      const Vertex other = column_of_row[row];
      if (other == column || !is_short(other)) return;
      cancels =
          cancels || std::abs(value / pivot * entry(column, other) / entry(other, other) - 1) < kRounding;
    });
    count += static_cast<Vertex>(cancels);
  }
  return 1.0 * kSampleStride * count / matrix.size;
}

/// The submatrix on the `kept` rows and columns, renumbered from 0.
SparseRows restricted(const SparseRows& columns, const VertexList& kept) {
  const Buffer<Vertex> number = positions_in(kept, columns.size());
  SparseRows result{{0}, {}};
  for (const Vertex column : kept) {
    for (const Vertex row : columns.row(column)) {
      if (number[row] != kNoVertex) result.indices.push_back(number[row]);
    }
    result.offsets.push_back(static_cast<Offset>(result.indices.size()));
  }
  return result;
}

}  // namespace

MatchedPattern::MatchedPattern(const SparseColumns& matrix, const std::vector<Vertex>& row_of_column) {
  const Buffer<Vertex> column_of_row = positions_in(row_of_column, matrix.size);
  SparseRows columns{{0}, {}};
  columns.indices.reserve(matrix.entry_count());
  for (Vertex column = 0; column < matrix.size; ++column) {
    matrix.for_each_in(column, [&](Vertex row, double /*value*/) {
      if (column_of_row[row] != column) columns.indices.push_back(column_of_row[row]);
    });
    columns.offsets.push_back(static_cast<Offset>(columns.indices.size()));
  }
  singletons = find_singletons(columns, transposed(columns));
  VertexFlags is_singleton(matrix.size);
  for (const Vertex column : singletons) is_singleton[column] = 1;
  for (Vertex column = 0; column < matrix.size; ++column) {
    if (is_singleton[column] == 0) others.push_back(column);
  }
  if (!singletons.empty()) columns = restricted(columns, others);
  graph = Graph::from_pattern(columns.size(), columns.offsets.data(), columns.indices.data());
  symmetry = symmetry_of(graph, static_cast<Offset>(columns.indices.size()));
  cancelling_share = find_cancelling_share(matrix, row_of_column, column_of_row);
}

}  // namespace terrace::detail
