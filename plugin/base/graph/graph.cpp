#include "terrace/graph.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <string>

#include <chrono>
#include "base/graph/rows.hpp"
#include "base/graph/subgraph.hpp"
#include "base/support/large_array.hpp"
#include "base/support/random.hpp"

namespace terrace {
namespace {

using detail::group_by_row;
using detail::SparseRows;
using std::to_string;

constexpr std::int64_t kMostRows = std::numeric_limits<Vertex>::max();

/// A thread that has fewer entries than this to copy costs more time than it saves.
constexpr Offset kEntriesPerThread = 100000;

/// Each vertex gets a random number, and each entry is the product of those of its row and its column. If the
/// pattern is symmetric, the entries on the two sides of the diagonal have equal sums. If not, the chance of
/// that is below 2^-55 (after Freivalds), which is far less than that of a fault in the memory. Unlike a
/// search for each mirror image, this reads every row once, on any thread.
bool is_sorted_and_symmetric(const SparseRows& rows) {
  const auto seed = static_cast<std::uint64_t>(std::chrono::steady_clock::now().time_since_epoch().count());
  const auto numbers =
      detail::tabulate(rows.size(), [=](Vertex row) { return detail::scramble(seed + row); });
  const auto parts = detail::Slices(rows.size(), rows.offsets.data()).map([&](Vertex first, Vertex end) {
    std::uint64_t difference = 0;
    for (Vertex row = first; row < end; ++row) {
      std::uint64_t all = 0;
      std::uint64_t left = 0;
      Vertex previous = -1;
      for (Offset entry = rows.offsets[row]; entry < rows.offsets[row + 1]; ++entry) {
        const Vertex column = rows.indices[entry];
        if (std::exchange(previous, column) >= column) return std::pair(difference, false);
        all += numbers[column];
        left = column < row ? all : left;
      }
      difference += (all - 2 * left) * numbers[row];
    }
    return std::pair(difference, true);
  });
  std::uint64_t total = 0;
  for (const auto& [difference, is_sorted] : parts) {
    if (!is_sorted) return false;
    total += difference;
  }
  return total == 0;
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
