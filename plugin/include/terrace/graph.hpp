#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "terrace/types.hpp"

namespace terrace {

namespace detail {
/// Returns `size` as a vertex count, or throws if it is negative or above 2^31 - 1.
Vertex checked_size(std::int64_t size);
/// Throws unless the matrix is square and its size fits a Vertex.
Vertex checked_square(std::int64_t rows, std::int64_t columns);
[[noreturn]] void throw_bad_index(std::int64_t row, std::int64_t index, std::int64_t size);
[[noreturn]] void throw_bad_offsets(std::int64_t row);
[[noreturn]] void throw_null_array(const char* name);

/// Copies the rows `first` .. `end` - 1 of a pattern without their diagonal, stores where each ends in
/// ends[row], and returns where the first starts.
using RowCopier = std::function<Offset(Vertex first, Vertex end, Offset* ends, Vertex* neighbors)>;

template <class RowOffset>
void check_offsets(std::size_t rows, const RowOffset* offsets, const void* indices) {
  if (offsets == nullptr) throw_null_array("offsets");
  if (offsets[0] != 0) throw_bad_offsets(-1);
  for (std::size_t row = 0; row < rows; ++row) {
    if (offsets[row + 1] < offsets[row]) throw_bad_offsets(static_cast<std::int64_t>(row));
  }
  if (indices == nullptr && offsets[rows] != 0) throw_null_array("indices");
}
}  // namespace detail

/// The pattern of A + A^T without its diagonal: symmetric, sorted and free of duplicates.
///
/// Bad input throws std::invalid_argument, and more than 2^31 - 1 rows std::length_error.
class Graph {
 public:
  Graph() = default;

  /// From a zero-based CSR or CSC pattern. It may be unsorted, unsymmetric or one triangle only,
  /// and may hold duplicates and diagonal entries. `threads` has the meaning of Options::threads.
  template <class RowOffset, class Index>
  static Graph from_pattern(std::int64_t size, const RowOffset* offsets, const Index* indices,
                            int threads = 1);

  /// From zero-based entries (row, column), under the same terms.
  static Graph from_edges(std::int64_t size, const std::vector<std::pair<Vertex, Vertex>>& edges);

  /// A vertex of weight w stands for w coupled rows with one pattern, as in a block matrix.
  /// Weights are positive and sum to at most 2^31 - 1. They are all 1 until set.
  void set_weights(std::vector<Weight> weights);

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(weights_.size()); }
  [[nodiscard]] Offset edge_count() const { return static_cast<Offset>(neighbors_.size() / 2); }

  /// The neighbours of v are neighbors()[offsets()[v]] up to, but not including, offsets()[v + 1].
  [[nodiscard]] const std::vector<Offset>& offsets() const { return offsets_; }
  [[nodiscard]] const std::vector<Vertex>& neighbors() const { return neighbors_; }
  [[nodiscard]] const std::vector<Weight>& weights() const { return weights_; }

 private:
  /// Takes rows whose indices are in range and off the diagonal.
  Graph(std::vector<Offset> offsets, std::vector<Vertex> neighbors);
  static Graph from_rows(Vertex size, Offset entries, const detail::RowCopier& copy, int threads);

  std::vector<Offset> offsets_{0};
  std::vector<Vertex> neighbors_;
  std::vector<Weight> weights_;
};

template <class RowOffset, class Index>
Graph Graph::from_pattern(std::int64_t size, const RowOffset* offsets, const Index* indices, int threads) {
  static_assert(std::is_integral_v<RowOffset> && std::is_integral_v<Index>, "a pattern holds integers");
  const auto rows = static_cast<std::size_t>(detail::checked_size(size));
  if (rows == 0) return {};
  detail::check_offsets(rows, offsets, indices);

  const auto copy = [=](Vertex first, Vertex end, Offset* ends, Vertex* neighbors) {
    auto kept = static_cast<Offset>(offsets[first]);
    for (Vertex row = first; row < end; ++row) {
      for (RowOffset entry = offsets[row], last = offsets[row + 1]; entry < last; ++entry) {
        const auto index = static_cast<std::int64_t>(indices[entry]);
        if (index < 0 || index >= size) detail::throw_bad_index(row, index, size);
        neighbors[kept] = static_cast<Vertex>(index);
        kept += static_cast<Offset>(index != row);
      }
      ends[row] = kept;
    }
    return static_cast<Offset>(offsets[first]);
  };
  return from_rows(static_cast<Vertex>(rows), static_cast<Offset>(offsets[rows]), copy, threads);
}

}  // namespace terrace
