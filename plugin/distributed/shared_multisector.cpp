#include "distributed/shared_multisector.hpp"

#include "distributed/gather_scatter.hpp"
#include "elimination/multisector_order.hpp"

namespace terrace::detail {
namespace {

enum Field { kPlaceField, kNodeField };

/// It starts from the order that the dissection left: the nodes from the last up to the root.
EliminationTree annealed_tree(const GatheredGroup& multisector, const AnnealingEffort& effort) {
  const Buffer<Vertex>& nodes = multisector.fields[kNodeField];
  const Buffer<Vertex>& turns = multisector.fields[kPlaceField];
  VertexList order(multisector.inner_count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Vertex one, Vertex other) {
    return std::pair(nodes[other], turns[one]) < std::pair(nodes[one], turns[other]);
  });
  const Vertex* const first = order.data();
  const Vertex* const end = first + order.size();
  const Vertex* const aside =
      std::find_if(first, end, [&](Vertex vertex) { return nodes[vertex] < TopTree::kRoot; });
  return anneal_multisector(multisector, {first, aside}, {aside, end}, effort);
}

/// The parts that do not touch the multisector come first, and Options::last last. Otherwise each subtree is
/// contiguous.
void assign_rows(GatheredGroup& multisector, VertexList order, const Counts& part_weights,
                 Counts& part_starts) {
  std::stable_partition(order.begin(), order.end(), [&](Vertex vertex) {
    return vertex >= multisector.inner_count || multisector.fields[kNodeField][vertex] != TopTree::kLast;
  });
  for (const Vertex part : multisector.outer_labels) part_starts[part] = kNoVertex;
  std::int64_t row = 0;
  for (Vertex part = 0; part < count_of(part_starts); ++part) {
    if (part_starts[part] != kNoVertex) part_starts[part] = std::exchange(row, row + part_weights[part]);
  }
  for (const Vertex vertex : order) {
    if (vertex < multisector.inner_count) {
      multisector.fields[kPlaceField][vertex] =
          static_cast<Vertex>(std::exchange(row, row + multisector.graph.weights[vertex]));
    } else {
      const Vertex part = multisector.outer_labels[vertex - multisector.inner_count];
      part_starts[part] = std::exchange(row, row + part_weights[part]);
    }
  }
}

}  // namespace

void order_multisector(const GraphShare& graph, const TopTree& tree, const AnnealingEffort& effort,
                       bool counts, PieceOrders& orders) {
  Buffer<Vertex> nodes = tree.node_of;
  GatherScatter transfer{{}, {0}, orders.parts, {orders.places.data(), nodes.data()}};
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (orders.parts[vertex] == kNoVertex) transfer.groups.add(vertex);
  }
  transfer.groups.close();
  Counts part_starts(orders.part_weights.size());
  std::vector<FactorSize> factor(1);
  transfer.run(graph, [&](GatheredGroup& multisector) {
    EliminationTree order = annealed_tree(multisector, effort);
    if (counts) factor[0] = count_multisector(multisector, order);
    assign_rows(multisector, std::move(order.order), orders.part_weights, part_starts);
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
