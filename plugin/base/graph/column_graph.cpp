#include "terrace/column_graph.hpp"

#include <algorithm>
#include <cmath>

#include "base/graph/rows.hpp"

namespace terrace {
namespace {

constexpr double kDenseFactor = 10;
constexpr double kProductsPerEntry = 200;

Offset longest_kept_row(const detail::SparseRows& rows, Vertex columns) {
  std::vector<Offset> lengths(rows.size());
  for (Vertex row = 0; row < rows.size(); ++row) lengths[row] = rows.row(row).size();
  std::sort(lengths.begin(), lengths.end());
  const auto dense = static_cast<Offset>(kDenseFactor * std::sqrt(columns));
  double products_left = kProductsPerEntry * static_cast<double>(rows.indices.size());
  for (const Offset length : lengths) {
    products_left -= std::pow(length, 2);
    if (products_left < 0) return std::min(dense, length - 1);
  }
  return dense;
}

}  // namespace

Graph column_graph(std::int64_t rows, std::int64_t columns,
                   const std::vector<std::pair<Vertex, Vertex>>& entries) {
  const Vertex size = detail::checked_size(columns);
  for (const auto& [row, column] : entries) {
    if (row < 0 || row >= rows) detail::throw_bad_index(row, column, rows);
    if (column < 0 || column >= size) detail::throw_bad_index(row, column, size);
  }
  const detail::SparseRows by_row = detail::group_by_row(detail::checked_size(rows), [&](const auto& emit) {
    for (const auto& [row, column] : entries) emit(row, column);
  });
  const Offset longest = longest_kept_row(by_row, size);
  const detail::SparseRows by_column = detail::group_by_row(size, [&](const auto& emit) {
    for (const auto& [row, column] : entries) {
      if (by_row.row(row).size() <= longest) emit(column, row);
    }
  });

  detail::SparseRows product{{0}, {}};
  std::vector<Vertex> seen_from(size, detail::kNoVertex);
  for (Vertex column = 0; column < size; ++column) {
    for (const Vertex row : by_column.row(column)) {
      for (const Vertex other : by_row.row(row)) {
        if (other < column && std::exchange(seen_from[other], column) != column)
          product.indices.push_back(other);
      }
    }
    product.offsets.push_back(static_cast<Offset>(product.indices.size()));
  }
  return Graph::from_pattern(size, product.offsets.data(), product.indices.data());
}

}  // namespace terrace
