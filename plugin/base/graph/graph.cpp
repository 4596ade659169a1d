#include "terrace/graph.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <string>

#include "base/graph/row_batch.hpp"
#include "base/graph/rows.hpp"
#include "base/graph/subgraph.hpp"
#include "base/support/large_array.hpp"

namespace terrace {
namespace {

using detail::group_by_row;
using detail::SparseRows;
using std::to_string;

constexpr std::int64_t kMostRows = std::numeric_limits<Vertex>::max();

/// A thread that has fewer entries than this to copy costs more time than it saves.
constexpr Offset kEntriesPerThread = 100000;

/// Where `column` stands in `row` if that is sorted. Counting is quicker than bisection in a short row.
Offset place_in_row(const SparseRows& rows, Vertex row, Vertex column) {
  constexpr Offset kShortRow = 64;
  Offset first = rows.offsets[row];
  Offset end = rows.offsets[row + 1];
  while (end - first > kShortRow) {
    const Offset middle = (first + end) / 2;
    (rows.indices[middle] < column ? first : end) = middle;
  }
  const Vertex* indices = rows.indices.data();
  return first + std::count_if(indices + first, indices + end, [=](Vertex other) { return other < column; });
}

/// Checks that the rows `first` .. `end` - 1 are sorted, and that each entry (i, j) left of the diagonal has
/// its mirror image in row j. Returns the number of such entries.
std::optional<Offset> count_mirrored(const SparseRows& rows, Vertex first, Vertex end) {
  const Offset* offsets = rows.offsets.data();
  const Vertex* indices = rows.indices.data();
  // By row of this range: the next entry right of the diagonal that is still to be matched.
  detail::Buffer<Offset> unmatched(end - first);
  Offset matched = 0;
  for (Vertex row = first; row < end; ++row) {
    Offset entry = offsets[row];
    Vertex previous = -1;
    for (; entry < offsets[row + 1] && indices[entry] < row; ++entry) {
      const Vertex column = indices[entry];
      if (first > 0) detail::prefetch_rows({0, offsets, indices}, indices, entry, offsets[end]);
      const Offset mirror = column >= first ? unmatched[column - first]++ : place_in_row(rows, column, row);
      if (column <= previous || mirror >= offsets[column + 1] || indices[mirror] != row) return std::nullopt;
      previous = column;
    }
    unmatched[row - first] = entry;
    matched += entry - offsets[row];
    // A single range has matched all entries right of the diagonal in turn, so those are sorted too.
    if (end - first < rows.size() && !std::is_sorted(indices + entry, indices + offsets[row + 1]))
      return std::nullopt;
  }
  return matched;
}

bool is_sorted_and_symmetric(const SparseRows& rows) {
  Offset matched = 0;
  for (const std::optional<Offset> count :
       detail::Slices(rows.size(), rows.offsets.data()).map([&](Vertex first, Vertex end) {
         return count_mirrored(rows, first, end);
       })) {
    if (!count) return false;
    matched += *count;
  }
  return 2 * matched == rows.offsets.back();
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

Graph Graph::from_rows(Vertex size, Offset entries, const detail::RowCopier& copy, int threads) {
  const detail::PhaseTimer timer(detail::Phase::Graph);
  Graph graph;
  const auto bytes = static_cast<Offset>(sizeof(Vertex) * entries + 2 * sizeof(Offset) * size);
  detail::run_in_team(detail::team_size(threads, entries / kEntriesPerThread, bytes), [&] {
    std::vector<Offset> offsets = detail::large_array<Offset>(size + Offset{1}, 0);
    std::vector<Vertex> neighbors = detail::large_array<Vertex>(entries, 0);
    const detail::Slices slices(size);
    std::vector<Offset> starts(slices.count());
    slices.for_each([&](int slice, Vertex first, Vertex end) {
      starts[slice] = copy(first, end, offsets.data() + 1, neighbors.data());
    });
    close_gaps(slices, starts, offsets.data(), neighbors.data());
    neighbors.resize(offsets.back());
    graph = Graph(std::move(offsets), std::move(neighbors));
  });
  return graph;
}

Graph::Graph(std::vector<Offset> offsets, std::vector<Vertex> neighbors)
    : weights_(detail::large_array<Weight>(offsets.size() - 1, 1)) {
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
