#include "base/symbolic/subdomains.hpp"

namespace terrace::detail {

TreeParts cut_into_parts(const EliminationTree& tree, Vertex inner_count, Vertex part_size,
                         bool joins_loose_trees) {
  const Vertex size = count_of(tree.order);
  Buffer<Vertex> sizes(size, 1);
  for (Vertex node = 0; node < size; ++node) {
    if (tree.parent[node] != kNoVertex) sizes[tree.parent[node]] += sizes[node];
  }
  TreeParts parts{Buffer<Vertex>(size, kNoVertex)};
  for (Vertex node = size - 1; node >= 0; --node) {
    if (tree.order[node] >= inner_count) continue;
    Vertex& part = parts.of_position[node];
    const bool is_small = sizes[node] <= part_size;
    if (tree.parent[node] != kNoVertex) {
      part = parts.of_position[tree.parent[node]];
    } else if (is_small || joins_loose_trees) {
      part = 0;
    }
    if (part == kNoVertex && is_small) part = parts.count++;
  }
  return parts;
}

}  // namespace terrace::detail
