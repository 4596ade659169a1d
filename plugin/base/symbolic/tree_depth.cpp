#include "base/symbolic/tree_depth.hpp"

#include "base/graph/scratch.hpp"
#include "base/symbolic/elimination_tree.hpp"

namespace terrace::detail {

Permutation limit_depth(const Graph& graph, const Permutation& order, Vertex most_depth) {
  const GraphView view = checked_view(graph, order);
  EliminationTree tree = postordered_tree(view, order.old_of_new());
  const Buffer<Weight> below = weights_below(view, tree);
  VertexList depth(view.size);
  for (Vertex column = view.size; column-- > 0;) {
    const Vertex parent = tree.parent[column];
    if (parent == kNoVertex) continue;
    const bool shares_supernode =
        parent == column + 1 && below[column] == below[parent] + view.weights[tree.order[parent]];
    depth[tree.order[column]] = depth[tree.order[parent]] + (shares_supernode ? 0 : 1);
  }
  if (std::all_of(depth.begin(), depth.end(), [&](Vertex levels) { return levels < most_depth; }))
    return order;
  std::stable_partition(tree.order.begin(), tree.order.end(), [&](Vertex vertex) {
    const auto is_beyond_cut = [&](Vertex neighbor) {
      return depth[neighbor] / most_depth > depth[vertex] / most_depth;
    };
    return std::none_of(view.neighbors(vertex).begin(), view.neighbors(vertex).end(), is_beyond_cut);
  });
  tree = postordered_tree(view, tree.order);
  return permutation_of(tree.order);
}

}  // namespace terrace::detail
