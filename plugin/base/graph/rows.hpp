#pragma once

#include <numeric>

#include "base/support/buffer.hpp"

namespace terrace::detail {

/// Any sparse pattern, row by row.
struct SparseRows {
  std::vector<Offset> offsets;
  std::vector<Vertex> indices;

  [[nodiscard]] Vertex size() const { return count_of(offsets) - 1; }
  [[nodiscard]] VertexSpan row(Vertex index) const {
    return {indices.data() + offsets[index], indices.data() + offsets[index + 1]};
  }
};

/// Groups the entries that `for_each_entry` yields by row, keeping their order.
template <class ForEachEntry>
SparseRows group_by_row(Vertex size, const ForEachEntry& for_each_entry) {
  SparseRows rows{std::vector<Offset>(static_cast<std::size_t>(size) + 1), {}};
  for_each_entry([&](Vertex row, Vertex) { ++rows.offsets[row + 1]; });
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  rows.indices.resize(rows.offsets.back());
  std::vector<Offset> next(rows.offsets);
  for_each_entry([&](Vertex row, Vertex column) { rows.indices[next[row]++] = column; });
  return rows;
}

/// The pattern must be square. The rows of the result are sorted.
inline SparseRows transposed(const SparseRows& rows) {
  return group_by_row(rows.size(), [&](const auto& emit) {
    for (Vertex row = 0; row < rows.size(); ++row) {
      for (const Vertex column : rows.row(row)) emit(column, row);
    }
  });
}

}  // namespace terrace::detail
