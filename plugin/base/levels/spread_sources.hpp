#pragma once

#include "base/levels/search.hpp"

namespace terrace::detail {

/// Tells where in a connected graph to search from next: as far as possible from all sources so far.
class SpreadSources {
 public:
  explicit SpreadSources(Vertex size) : nearest_(size, kUnreached) {}

  void add(const Distances& distances) {
    Vertex largest = 0;
    for (Vertex vertex = 0, size = count_of(nearest_); vertex < size; ++vertex) {
      nearest_[vertex] = std::min(nearest_[vertex], distances[vertex]);
      largest = std::max(largest, nearest_[vertex]);
    }
    largest_ = largest;
  }

  [[nodiscard]] Vertex farthest() const {
    return static_cast<Vertex>(std::find(nearest_.begin(), nearest_.end(), largest_) - nearest_.begin());
  }

 private:
  Distances nearest_;
  Vertex largest_ = kUnreached;
};

}  // namespace terrace::detail
