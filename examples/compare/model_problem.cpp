#include "compare/model_problem.hpp"

#include <array>

namespace terrace::compare {
namespace {

constexpr int kCorners = 8;

constexpr int bit(int corner, int axis) {
  return (corner >> axis) & 1;
}

/// The element matrix is a sum of products of the one-dimensional ones.
double coupling(int one, int other) {
  double mass = 1;
  double stiffness = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const bool same = bit(one, axis) == bit(other, axis);
    const double line_mass = same ? 1.0 / 3 : 1.0 / 6;
    stiffness = stiffness * line_mass + mass * (same ? 1 : -1);
    mass *= line_mass;
  }
  return stiffness + mass;
}

void add_element(files::StoredMatrix& matrix, const std::array<Vertex, kCorners>& nodes) {
  for (int one = 0; one < kCorners; ++one) {
    for (int other = 0; other < kCorners; ++other) {
      if (nodes[one] >= nodes[other])
        matrix.entries.push_back({nodes[one], nodes[other], coupling(one, other)});
    }
  }
}

}  // namespace

files::StoredMatrix model_problem(int side) {
  files::StoredMatrix matrix;
  matrix.format = "built-in";
  matrix.symmetry = files::Symmetry::Symmetric;
  const int points = 2 * side + 1;
  std::vector<Vertex> numbers(static_cast<std::size_t>(points) * points * (side + 1), -1);
  const auto add_cube = [&](int x, int y, int z) {
    std::array<Vertex, kCorners> nodes{};
    for (int corner = 0; corner < kCorners; ++corner) {
      Vertex& number =
          numbers[((z + bit(corner, 2)) * points + y + bit(corner, 1)) * points + x + bit(corner, 0)];
      if (number < 0) number = matrix.size++;
      nodes[corner] = number;
    }
    add_element(matrix, nodes);
  };
  for (int x = 0; x < 2 * side; ++x) {
    for (int y = 0; y < (x < side ? 2 * side : side); ++y) {
      for (int z = 0; z < side; ++z) add_cube(x, y, z);
    }
  }
  matrix.tidy();
  matrix.notes.clear();  // Adding up repeated entries is the assembly.
  return matrix;
}

}  // namespace terrace::compare
