#include "distributed/crown.hpp"

#include "distributed/errand.hpp"
#include "elimination/crown_order.hpp"

namespace terrace::detail {
namespace {

enum Note { kPlaceNote, kNodeNote };

/// It starts from the order that the dissection left: the nodes from the last up to the root.
EliminationTree annealed_tree(const Gathering& crown, const AnnealingEffort& effort) {
  const Buffer<Vertex>& nodes = crown.notes[kNodeNote];
  const Buffer<Vertex>& turns = crown.notes[kPlaceNote];
  VertexList order(crown.inner_count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Vertex one, Vertex other) {
    return std::pair(nodes[other], turns[one]) < std::pair(nodes[one], turns[other]);
  });
  const Vertex* const first = order.data();
  const Vertex* const end = first + order.size();
  const Vertex* const aside =
      std::find_if(first, end, [&](Vertex vertex) { return nodes[vertex] < TopTree::kRoot; });
  return anneal_crown(crown, {first, aside}, {aside, end}, effort);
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
    EliminationTree order = annealed_tree(crown, effort);
    if (counts) factor[0] = count_crown(crown, order);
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
