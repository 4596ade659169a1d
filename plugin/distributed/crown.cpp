#include "distributed/crown.hpp"

#include "distributed/errand.hpp"
#include "elimination/multisector.hpp"
#include "symbolic/elimination_tree.hpp"

namespace terrace::detail {
namespace {

enum Note { kPlaceNote, kNodeNote };

/// The order in which the dissection left the vertices of these nodes, from the last node up to the root.
VertexSets dissected_stages(const VertexSets& by_node, const Buffer<Vertex>& turns) {
  VertexSets stages;
  for (int node = by_node.count() - 1; node >= TopTree::kRoot; --node) {
    stages.add_set(by_node[node]);
    const Span<Vertex> stage = stages.editable(stages.count() - 1);
    std::stable_sort(stage.begin(), stage.end(),
                     [&](Vertex one, Vertex other) { return turns[one] < turns[other]; });
  }
  return stages;
}

/// Of the crown and the parts that touch it, which are its outer vertices.
EliminationTree annealed_tree(const Gathering& crown, int node_count, const AnnealingEffort& effort) {
  const GraphView graph = crown.graph.view();
  const VertexSets by_node = VertexSets::from_labels(crown.notes[kNodeNote], node_count);
  VertexSets stages = dissected_stages(by_node, crown.notes[kPlaceNote]);
  VertexList order(crown.outer_labels.size());
  std::iota(order.begin(), order.end(), crown.inner_count);
  VertexSets cliques;
  for (const Vertex part : order) cliques.add_set(graph.neighbors(part));
  Board board(graph, 1);
  for (const int node : {TopTree::kDense, TopTree::kLast}) {
    for (const Vertex vertex : by_node[node]) board.depths[vertex] = 0;
  }
  reorder_separators(board, stages, cliques, 1, effort);
  for (const VertexSpan next :
       {VertexSpan(stages.members()), by_node[TopTree::kDense], by_node[TopTree::kLast]})
    order.insert(order.end(), next.begin(), next.end());
  return postordered_tree(graph, order);
}

/// The parts that do not touch the crown come first, and Options::last last. Otherwise each subtree is
/// contiguous.
void assign_rows(Gathering& crown, VertexList order, const Counts& part_weights, Counts& part_starts) {
  std::stable_partition(order.begin(), order.end(), [&](Vertex vertex) {
    return vertex >= crown.inner_count || crown.notes[kNodeNote][vertex] != TopTree::kLast;
  });
  for (const Vertex part : crown.outer_labels) part_starts[part] = kNoVertex;
  std::int64_t row = 0;
  for (Vertex part = 0; part < count_of(part_starts); ++part) {
    if (part_starts[part] != kNoVertex) part_starts[part] = std::exchange(row, row + part_weights[part]);
  }
  for (const Vertex vertex : order) {
    if (vertex < crown.inner_count) {
      crown.notes[kPlaceNote][vertex] =
          static_cast<Vertex>(std::exchange(row, row + crown.graph.weights[vertex]));
    } else {
      const Vertex part = crown.outer_labels[vertex - crown.inner_count];
      part_starts[part] = std::exchange(row, row + part_weights[part]);
    }
  }
}

}  // namespace

void order_crown(const GraphShare& graph, const TopTree& tree, const AnnealingEffort& effort, bool counts,
                 PieceOrders& orders) {
  Buffer<Vertex> nodes = tree.node_of;
  Errand errand{{}, {0}, orders.parts, {orders.places.data(), nodes.data()}};
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (orders.parts[vertex] == kNoVertex) errand.groups.add(vertex);
  }
  errand.groups.close();
  Counts part_starts(orders.part_weights.size());
  std::vector<FactorSize> factor(1);
  errand.run(graph, [&](Gathering& crown) {
    EliminationTree order = annealed_tree(crown, count_of(tree.nodes), effort);
    if (counts)
      factor[0] = count_columns(crown.graph.view(), order, weights_below(crown.graph.view(), order),
                                [&](Vertex vertex) { return vertex < crown.inner_count; });
    assign_rows(crown, std::move(order.order), orders.part_weights, part_starts);
  });
  graph.ranks().share(part_starts);
  graph.ranks().share(factor);
  add_to(orders.factor, factor[0]);
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (orders.parts[vertex] != kNoVertex)
      orders.places[vertex] += static_cast<Vertex>(part_starts[orders.parts[vertex]]);
  }
}

}  // namespace terrace::detail
