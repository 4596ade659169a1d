#include "base/graph/last_block.hpp"

#include <stdexcept>
#include <string>

namespace terrace::detail {

void check_last(Vertex size, VertexSpan last) {
  for (const Vertex vertex : last) {
    if (vertex < 0 || vertex >= size) {
      throw std::invalid_argument("vertex " + std::to_string(vertex) +
                                  " is to come last, but the graph has " + std::to_string(size) +
                                  " vertices, counted from 0");
    }
  }
}

LastBlock::LastBlock(Vertex size, VertexSpan last) : is_member(size, 0) {
  check_last(size, last);
  for (const Vertex vertex : last) is_member[vertex] = 1;
  for (Vertex vertex = 0; vertex < size; ++vertex)
    (is_member[vertex] != 0 ? members : others).push_back(vertex);
}

}  // namespace terrace::detail
