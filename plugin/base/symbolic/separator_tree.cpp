#include <stdexcept>
#include <string>

#include "base/symbolic/elimination_tree.hpp"
#include "terrace/separator.hpp"

namespace terrace {

// A separator is a chain in the elimination tree, from a node where large subtrees meet up to the next one.
SeparatorTree separator_tree(const Graph& graph, const Permutation& permutation, Vertex leaf_size) {
  using detail::kNoVertex;
  if (leaf_size < 0) throw std::invalid_argument("leaf_size is negative: " + std::to_string(leaf_size));
  const detail::EliminationTree tree =
      postordered_tree(detail::checked_view(graph, permutation), permutation.old_of_new());
  const Vertex size = graph.size();
  std::vector<Vertex> subtree_size(size, 1);
  std::vector<Vertex> large_children(size, 0);
  const auto is_large = [&](Vertex place) { return subtree_size[place] > leaf_size; };
  for (Vertex place = 0; place < size; ++place) {
    if (tree.parent[place] == kNoVertex) continue;
    subtree_size[tree.parent[place]] += subtree_size[place];
    large_children[tree.parent[place]] += static_cast<Vertex>(is_large(place));
  }

  // This loop numbers parents before their children, so the numbers are reversed at the end.
  SeparatorTree result{{}, std::vector<Vertex>(size)};
  for (Vertex place = size - 1; place >= 0; --place) {
    const Vertex parent = tree.parent[place];
    Vertex node = parent == kNoVertex ? kNoVertex : result.node_of_vertex[tree.order[parent]];
    if (parent == kNoVertex || (is_large(place) ? large_children[parent] > 1 : is_large(parent))) {
      result.parent.push_back(node);
      node = detail::count_of(result.parent) - 1;
    }
    result.node_of_vertex[tree.order[place]] = node;
  }
  const Vertex last_node = detail::count_of(result.parent) - 1;
  std::reverse(result.parent.begin(), result.parent.end());
  for (Vertex& node : result.parent) node = node == kNoVertex ? kNoVertex : last_node - node;
  for (Vertex& node : result.node_of_vertex) node = last_node - node;
  return result;
}

}  // namespace terrace
