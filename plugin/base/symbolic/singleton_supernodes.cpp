#include "base/symbolic/singleton_supernodes.hpp"

#include "base/symbolic/column_cost.hpp"

namespace terrace::detail {
namespace {

/// CHOLMOD is simplicial below this many flops for each entry of the factor.
constexpr double kLeastFlopsPerEntry = 40;

}  // namespace

// A leaf is adjacent to its parent, so the moved leaves form a chain above the parent, and the last of them
// gets the pattern of the parent's old column. The rest of the tree does not change.
VertexList merge_singleton_supernodes(const GraphView& graph, EliminationTree tree, double flops,
                                      double flops_per_supernode) {
  if (flops < kLeastFlopsPerEntry * static_cast<double>(graph.arc_count())) return std::move(tree.order);
  const Buffer<Weight> below = weights_below(graph, tree);
  const FactorSize factor = count_factor(graph, tree, below);
  if (factor.flops < kLeastFlopsPerEntry * static_cast<double>(factor.nonzeros)) return std::move(tree.order);

  VertexList children(graph.size);
  for (const Vertex parent : tree.parent) {
    if (parent != kNoVertex) ++children[parent];
  }
  VertexList order;
  order.reserve(graph.size);
  VertexList waiting;
  for (Vertex node = 0; node < graph.size; ++node) {
    const Vertex parent = tree.parent[node];
    if (children[node] == 0 && parent != kNoVertex && children[parent] > 1 &&
        supernode_flops(graph.weights[tree.order[node]], below[parent]) < flops_per_supernode) {
      waiting.push_back(node);
      continue;
    }
    order.push_back(tree.order[node]);
    for (; !waiting.empty() && tree.parent[waiting.back()] == node; waiting.pop_back())
      order.push_back(tree.order[waiting.back()]);
  }
  return order;
}

}  // namespace terrace::detail
