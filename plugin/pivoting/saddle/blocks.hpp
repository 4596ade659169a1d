#pragma once

#include "base/graph/vertex_sets.hpp"

namespace terrace::detail {

/// Runs of consecutive rows that a solver needs to stay together.
class Blocks {
 public:
  /// The rows that `sizes` does not cover stand alone.
  Blocks(Vertex rows, const std::vector<Weight>& sizes) {
    Vertex count = 0;
    for (const Weight size : sizes) block_of_.insert(block_of_.end(), size, count++);
    while (count_of(block_of_) < rows) block_of_.push_back(count++);
    blocks_ = VertexSets::from_labels(block_of_, count);
  }

  [[nodiscard]] VertexSpan around(Vertex row) const { return blocks_[block_of_[row]]; }

 private:
  VertexList block_of_;
  VertexSets blocks_;
};

}  // namespace terrace::detail
