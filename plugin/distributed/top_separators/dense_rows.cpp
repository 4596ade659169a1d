#include "distributed/top_separators/dense_rows.hpp"

#include "distributed/top_separators/top_tree.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/reduction/hubs.hpp"

namespace terrace::detail {
namespace {

/// Returns `facts` with counts of the hubs that are neither dense rows nor in Options::last. Collective.
GraphFacts with_hubs(GraphFacts facts, const DistributedGraph& graph, VertexSpan hubs,
                     const VertexFlags& is_last, bool in_network) {
  const GraphView view = graph.view();
  Buffer<std::uint8_t> is_counted(graph.local_count(), 0);
  for (const Vertex hub : hubs)
    is_counted[hub] = static_cast<std::uint8_t>(is_last[hub] == 0 &&
                                                !is_dense_row(view.degree(hub), facts.vertices, in_network));
  graph.update_ghosts(is_counted);
  count_hubs(view, hubs, is_counted.data(), facts);
  facts.hubs = static_cast<Vertex>(graph.ranks().sum_of(facts.hubs));
  facts.hub_arcs = graph.ranks().sum_of(facts.hub_arcs);
  facts.arcs_between_hubs = graph.ranks().sum_of(facts.arcs_between_hubs);
  return facts;
}

}  // namespace

DenseRows find_dense_rows(const DistributedGraph& graph, const VertexFlags& is_last) {
  const GraphView view = graph.view();
  const Buffer<Vertex> degrees = graph.with_ghosts([&](Vertex vertex) { return view.degree(vertex); });
  GraphFacts facts{graph.layout().size(), graph.ranks().sum_of(view.arc_count())};
  facts.chain_share = static_cast<double>(graph.ranks().sum_of(count_chain_vertices(view))) / facts.vertices;
  const VertexList hubs = find_hubs(view, facts, degrees.data());
  DenseRows dense_rows{Buffer<Vertex>(view.size, TopTree::kRoot)};
  // Only a single rank can cut around hubs, so many hubs besides the dense rows also make a network.
  dense_rows.is_network = is_network(with_hubs(facts, graph, hubs, is_last, true)) ||
                          has_many_hubs(with_hubs(facts, graph, hubs, is_last, false));
  for (const Vertex hub : hubs) {
    if (is_dense_row(degrees[hub], facts.vertices, false)) dense_rows.first_nodes[hub] = TopTree::kDense;
  }
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    if (is_last[vertex] != 0) dense_rows.first_nodes[vertex] = TopTree::kLast;
  }
  return dense_rows;
}

}  // namespace terrace::detail
