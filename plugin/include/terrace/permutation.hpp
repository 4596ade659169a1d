#pragma once

#include <vector>

#include "terrace/graph.hpp"

namespace terrace {

/// A renumbering of vertices. The accessors name the direction, because the wrong one still
/// solves the system and only shows as fill.
class Permutation {
 public:
  Permutation() = default;

  static Permutation identity(Vertex size);
  /// Both throw std::invalid_argument unless each of 0 .. size - 1 occurs once.
  static Permutation from_old_of_new(std::vector<Vertex> old_of_new);
  static Permutation from_new_of_old(std::vector<Vertex> new_of_old);

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(old_of_new_.size()); }
  /// old_of_new()[k] is the vertex that comes k-th.
  [[nodiscard]] const std::vector<Vertex>& old_of_new() const { return old_of_new_; }
  /// new_of_old()[v] is the position of vertex v.
  [[nodiscard]] const std::vector<Vertex>& new_of_old() const { return new_of_old_; }

 private:
  std::vector<Vertex> old_of_new_;
  std::vector<Vertex> new_of_old_;
};

}  // namespace terrace
