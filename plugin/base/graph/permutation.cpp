#include "terrace/permutation.hpp"

#include <numeric>
#include <stdexcept>
#include <string>

#include "base/support/large_array.hpp"

namespace terrace {
namespace {

std::vector<Vertex> checked_inverse(const std::vector<Vertex>& mapping) {
  const Vertex size = detail::checked_size(static_cast<std::int64_t>(mapping.size()));
  std::vector<Vertex> inverse = detail::large_array(size, detail::kNoVertex);
  for (Vertex index = 0; index < size; ++index) {
    const Vertex value = mapping[index];
    const bool in_range = value >= 0 && value < size;
    if (!in_range || inverse[value] != detail::kNoVertex) {
      throw std::invalid_argument("not a permutation of 0 .. " + std::to_string(size - 1) + ": " +
                                  std::to_string(value) + (in_range ? " occurs twice" : " is out of range"));
    }
    inverse[value] = index;
  }
  return inverse;
}

}  // namespace

Permutation Permutation::identity(Vertex size) {
  std::vector<Vertex> order(detail::checked_size(size));
  std::iota(order.begin(), order.end(), 0);
  return from_old_of_new(std::move(order));
}

Permutation Permutation::from_old_of_new(std::vector<Vertex> old_of_new) {
  Permutation result;
  result.new_of_old_ = checked_inverse(old_of_new);
  result.old_of_new_ = std::move(old_of_new);
  return result;
}

Permutation Permutation::from_new_of_old(std::vector<Vertex> new_of_old) {
  Permutation result = from_old_of_new(std::move(new_of_old));
  result.old_of_new_.swap(result.new_of_old_);
  return result;
}

}  // namespace terrace
