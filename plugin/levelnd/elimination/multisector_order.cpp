#include "levelnd/elimination/multisector_order.hpp"

#include "levelnd/elimination/multisector.hpp"

namespace terrace::detail {

AnnealedTree anneal_multisector(const LabelledSubgraph& multisector, VertexSpan first, VertexSpan last,
                                const AnnealingEffort& effort) {
  const GraphView graph = multisector.graph.view();
  VertexList order(multisector.outer_labels.size());
  std::iota(order.begin(), order.end(), multisector.inner_count);
  VertexSets cliques;
  for (const Vertex subdomain : order) cliques.add_set(graph.neighbors(subdomain));
  EliminationContext context(graph, 1);
  for (const Vertex vertex : last) context.depths[vertex] = 0;
  VertexSets stages;
  stages.add_set(first);
  const MergeCost cost = reorder_separators(context, stages, cliques, 1, effort).value_or(MergeCost{});
  for (const VertexSpan next : {VertexSpan(stages.members()), last})
    order.insert(order.end(), next.begin(), next.end());
  return {postordered_tree(graph, order), cost};
}

FactorSize count_multisector(const LabelledSubgraph& multisector, const EliminationTree& tree) {
  const GraphView graph = multisector.graph.view();
  return count_columns(graph, tree, weights_below(graph, tree),
                       [&](Vertex vertex) { return vertex < multisector.inner_count; });
}

}  // namespace terrace::detail
