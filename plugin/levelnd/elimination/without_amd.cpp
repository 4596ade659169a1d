// Where SuiteSparse is missing, our own greedy order of the graph as it was given stands in for AMD's.
#include "levelnd/elimination/amd.hpp"
#include "levelnd/elimination/minimum_fill.hpp"

namespace terrace::detail {

AmdOrder amd_order_of(const GraphView& graph, const VertexFlags& last) {
  if (graph.size == 0) return {};
  const VertexList labels(last.begin(), last.end());
  EliminationContext context(graph, 0);
  Elimination greedy = MinimumFill(context).eliminate(VertexSets::from_labels(labels, 2), {}, 0);
  AmdOrder result{std::move(greedy.order), 0, greedy.flops};
  std::stable_partition(result.order.begin(), result.order.end(),
                        [&](Vertex vertex) { return last[vertex] == 0; });
  return result;
}

}  // namespace terrace::detail
