#pragma once

#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// Builds a DistributedGraph from one rank's matrix rows, with one vertex for each block of rows.
class PatternRows {
 public:
  PatternRows(Ranks& ranks, Vertex own_rows, Weight block_size);

  /// A hint: about how many entries will come.
  void reserve(Offset entries) { rows_.targets.reserve(entries / (Offset{block_size_} * block_size_) + 1); }

  /// Adds the next row. Its global columns may be unsorted and repeated, and must be in range.
  template <class Index>
  void add_row(const Index* columns, Index count) {
    const auto start = static_cast<Offset>(rows_.targets.size());
    if (block_size_ == 1) {
      rows_.targets.resize(start + count);
      std::transform(columns, columns + count, rows_.targets.begin() + start,
                     [](Index column) { return static_cast<Vertex>(column); });
      return close_row(start);
    }
    for (Index entry = 0, first = -block_size_; entry < count; ++entry) {
      if (columns[entry] >= first && columns[entry] - first < block_size_) continue;
      block_.push_back(static_cast<Vertex>(columns[entry] / block_size_));
      first = Index{block_.back()} * block_size_;
    }
    if (++rows_in_block_ == block_size_) close_block();
  }

  /// Returns this rank's rows of the graph of A + A^T. Call it after the last add_row. Collective.
  DistributedGraph finish();

 private:
  void close_block();
  void close_row(Offset start);
  void add_mirror_entries();

  Ranks& ranks_;
  RowLayout layout_;
  Weight block_size_;
  LocalGraph rows_;
  Vertex closed_ = 0;
  VertexList block_;  ///< The block columns found so far in the current block of rows.
  Weight rows_in_block_ = 0;
  std::uint64_t asymmetry_ = 0;  ///< A sum of hashes in which each entry cancels its mirror entry.
};

}  // namespace terrace::detail
