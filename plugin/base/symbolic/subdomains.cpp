#include "base/symbolic/subdomains.hpp"

namespace terrace::detail {

TreeSubdomains cut_into_subdomains(const EliminationTree& tree, Vertex inner_count, Vertex subdomain_size,
                                   bool joins_unbounded_trees) {
  const Vertex size = count_of(tree.order);
  Buffer<Vertex> sizes(size, 1);
  for (Vertex node = 0; node < size; ++node) {
    if (tree.parent[node] != kNoVertex) sizes[tree.parent[node]] += sizes[node];
  }
  TreeSubdomains subdomains{Buffer<Vertex>(size, kNoVertex)};
  for (Vertex node = size - 1; node >= 0; --node) {
    if (tree.order[node] >= inner_count) continue;
    Vertex& subdomain = subdomains.of_position[node];
    const bool is_small = sizes[node] <= subdomain_size;
    if (tree.parent[node] != kNoVertex) {
      subdomain = subdomains.of_position[tree.parent[node]];
    } else if (is_small || joins_unbounded_trees) {
      subdomain = 0;
    }
    if (subdomain == kNoVertex && is_small) subdomain = subdomains.count++;
  }
  return subdomains;
}

}  // namespace terrace::detail
