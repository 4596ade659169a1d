#include "terrace/graph.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <string>

#include "base/graph/rows.hpp"
#include "base/portable/pages.hpp"

namespace terrace {
namespace {

using detail::group_by_row;
using detail::SparseRows;
using std::to_string;

constexpr std::int64_t kMostRows = std::numeric_limits<Vertex>::max();

/// Each entry (i, j) left of the diagonal must match the next unmatched entry right of the diagonal in row j.
bool is_sorted_and_symmetric(const SparseRows& rows) {
  const Vertex size = rows.size();
  const Offset* offsets = rows.offsets.data();
  const Vertex* indices = rows.indices.data();
  detail::Buffer<Offset> unmatched(size);
  Offset matched = 0;
  for (Vertex row = 0; row < size; ++row) {
    Offset entry = offsets[row];
    Vertex previous = -1;
    for (; entry < offsets[row + 1] && indices[entry] < row; ++entry) {
      const Vertex column = indices[entry];
      const Offset mirror = unmatched[column]++;
      if (column <= previous || mirror >= offsets[column + 1] || indices[mirror] != row) return false;
      previous = column;
    }
    unmatched[row] = entry;
    matched += entry - offsets[row];
  }
  return 2 * matched == offsets[size];
}

SparseRows symmetrized(SparseRows rows) {
  const SparseRows mirror = transposed(rows);
  rows = transposed(mirror);
  SparseRows both{{0}, std::vector<Vertex>(2 * rows.indices.size())};
  both.offsets.reserve(rows.offsets.size());
  auto next = both.indices.begin();
  for (Vertex index = 0; index < rows.size(); ++index) {
    const auto own = rows.row(index);
    const auto other = mirror.row(index);
    next = std::unique(next, std::merge(own.begin(), own.end(), other.begin(), other.end(), next));
    both.offsets.push_back(next - both.indices.begin());
  }
  both.indices.erase(next, both.indices.end());
  both.indices.shrink_to_fit();
  return both;
}

}  // namespace

Vertex detail::checked_size(std::int64_t size) {
  if (size < 0) throw std::invalid_argument("the number of rows is negative: " + to_string(size));
  if (size > kMostRows) {
    throw std::length_error("the matrix has " + to_string(size) + " rows; Terrace orders at most " +
                            to_string(kMostRows));
  }
  return static_cast<Vertex>(size);
}

Vertex detail::checked_square(std::int64_t rows, std::int64_t columns) {
  if (rows != columns) {
    throw std::invalid_argument("the matrix is not square: it has " + to_string(rows) + " rows and " +
                                to_string(columns) + " columns");
  }
  return checked_size(rows);
}

void detail::throw_bad_index(std::int64_t row, std::int64_t index, std::int64_t size) {
  throw std::invalid_argument("entry (" + to_string(row) + ", " + to_string(index) +
                              ") is out of range: indices are zero-based and the size is " + to_string(size));
}

void detail::throw_bad_offsets(std::int64_t row) {
  if (row < 0) throw std::invalid_argument("the offsets must start at 0");
  throw std::invalid_argument("the offsets decrease at row " + to_string(row));
}

void detail::throw_null_array(const char* name) {
  throw std::invalid_argument(std::string("the ") + name + " array is null");
}

std::vector<Vertex> detail::large_array(std::size_t count) {
  std::vector<Vertex> array;
  array.reserve(count);
  prefer_huge_pages(array.data(), count * sizeof(Vertex));
  array.resize(count);
  return array;
}

Graph::Graph(std::vector<Offset> offsets, std::vector<Vertex> neighbors) : weights_(offsets.size() - 1, 1) {
  SparseRows rows{std::move(offsets), std::move(neighbors)};
  if (!is_sorted_and_symmetric(rows)) rows = symmetrized(std::move(rows));
  offsets_ = std::move(rows.offsets);
  neighbors_ = std::move(rows.indices);
}

Graph Graph::from_edges(std::int64_t size, const std::vector<std::pair<Vertex, Vertex>>& edges) {
  const Vertex count = detail::checked_size(size);
  for (const auto& [row, column] : edges) {
    if (std::min(row, column) < 0 || std::max(row, column) >= count)
      detail::throw_bad_index(row, column, size);
  }
  SparseRows rows = group_by_row(count, [&](const auto& emit) {
    for (const auto& [row, column] : edges) {
      if (row != column) emit(row, column);
    }
  });
  return {std::move(rows.offsets), std::move(rows.indices)};
}

void Graph::set_weights(std::vector<Weight> weights) {
  if (weights.size() != weights_.size()) {
    throw std::invalid_argument("got " + to_string(weights.size()) + " weights for " + to_string(size()) +
                                " vertices");
  }
  const auto bad = std::find_if(weights.begin(), weights.end(), [](Weight weight) { return weight < 1; });
  if (bad != weights.end()) {
    throw std::invalid_argument("vertex " + to_string(bad - weights.begin()) + " has weight " +
                                to_string(*bad) + "; weights must be positive");
  }
  const std::int64_t total = std::accumulate(weights.begin(), weights.end(), std::int64_t{0});
  if (total > kMostRows) {
    throw std::length_error("the weights sum to " + to_string(total) + "; the limit is " +
                            to_string(kMostRows));
  }
  weights_ = std::move(weights);
}

}  // namespace terrace
