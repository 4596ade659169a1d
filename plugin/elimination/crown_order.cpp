#include "elimination/crown_order.hpp"

#include "elimination/multisector.hpp"

namespace terrace::detail {

EliminationTree anneal_crown(const LabelledSubgraph& crown, VertexSpan first, VertexSpan last,
                             const AnnealingEffort& effort) {
  const GraphView graph = crown.graph.view();
  VertexList order(crown.outer_labels.size());
  std::iota(order.begin(), order.end(), crown.inner_count);
  VertexSets cliques;
  for (const Vertex part : order) cliques.add_set(graph.neighbors(part));
  Board board(graph, 1);
  for (const Vertex vertex : last) board.depths[vertex] = 0;
  VertexSets stages;
  stages.add_set(first);
  reorder_separators(board, stages, cliques, 1, effort);
  for (const VertexSpan next : {VertexSpan(stages.members()), last})
    order.insert(order.end(), next.begin(), next.end());
  return postordered_tree(graph, order);
}

FactorSize count_crown(const LabelledSubgraph& crown, const EliminationTree& tree) {
  const GraphView graph = crown.graph.view();
  return count_columns(graph, tree, weights_below(graph, tree),
                       [&](Vertex vertex) { return vertex < crown.inner_count; });
}

}  // namespace terrace::detail
