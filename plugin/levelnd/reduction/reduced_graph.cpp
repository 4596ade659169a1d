#include "levelnd/reduction/reduced_graph.hpp"

#include "base/graph/subgraph.hpp"
#include "base/levels/search.hpp"
#include "base/symbolic/singleton_supernodes.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/reduction/hubs.hpp"

namespace terrace::detail {
namespace {

/// Copies `flags` to a smaller graph of `count` vertices, whose vertex v stands for original_of(v).
template <class OriginalOf>
VertexFlags carried_over(const VertexFlags& flags, Vertex count, const OriginalOf& original_of) {
  VertexFlags result(count);
  for (Vertex vertex = 0; vertex < count; ++vertex) result[vertex] = flags[original_of(vertex)];
  return result;
}

}  // namespace

ReducedGraph::ReducedGraph(const GraphView& graph, VertexFlags last, CornerUse corners)
    : supervariables_(compress_graph(graph, last)),
      compressed_(supervariables_ ? supervariables_->graph.view() : graph) {
  if (supervariables_)
    last = carried_over(last, compressed_.size,
                        [&](Vertex merged) { return supervariables_->members[merged][0]; });
  corners_ = find_corners(compressed_, last, corners);
  if (corners_)
    last =
        carried_over(last, corners_->graph.size(), [&](Vertex corner) { return corners_->vertices[corner]; });
  reduction_ = eliminate_low_degrees(unreduced(), last);
  if (reduction_) {
    last =
        carried_over(last, count_of(reduction_->kept), [&](Vertex kept) { return reduction_->kept[kept]; });
  }
  const GraphView left = this->graph();
  boundary_ = select(left.size, [&](Vertex vertex) { return last[vertex] != 0; });
  const VertexList hubs = find_hubs(left);
  VertexFlags is_counted(left.size);
  for (const Vertex hub : hubs)
    is_counted[hub] =
        static_cast<std::uint8_t>(last[hub] == 0 && !is_dense_row(left.degree(hub), left.size, true));
  facts_ = {left.size, left.arc_count(), chain_share(unreduced())};
  count_hubs(left, hubs, is_counted.data(), facts_);
  for (const Vertex hub : hubs) {
    if (last[hub] == 0)
      (is_dense_row(left.degree(hub), left.size, is_network(facts_)) ? aside_ : hubs_).push_back(hub);
  }
  std::stable_sort(aside_.begin(), aside_.end(),
                   [&](Vertex one, Vertex other) { return left.degree(one) < left.degree(other); });
  aside_.insert(aside_.end(), boundary_.begin(), boundary_.end());
}

VertexList ReducedGraph::free_vertices() const {
  VertexList left_out = aside_;
  left_out.insert(left_out.end(), hubs_.begin(), hubs_.end());
  VertexList vertices = std::move(connected_components(graph(), left_out).members());
  vertices.insert(vertices.end(), hubs_.begin(), hubs_.end());
  return vertices;
}

void ReducedGraph::recount(CostedOrder& inner) const {
  VertexList order = inner.order;
  order.insert(order.end(), aside_.begin(), aside_.end());
  inner.flops = count_factor(graph(), postordered_tree(graph(), order)).flops;
  inner.is_exact = true;
}

CostedOrder ReducedGraph::expand(CostedOrder inner, double flops_per_supernode) const {
  VertexList& order = inner.order;
  order.insert(order.end(), aside_.begin(), aside_.end());
  if (reduction_) {
    translate(order, reduction_->kept);
    order.insert(order.begin(), reduction_->eliminated.begin(), reduction_->eliminated.end());
  }
  if (corners_) order = corners_->expand(compressed_, order, count_of(aside_));
  EliminationTree tree = postordered_tree(compressed_, order);
  const double flops = inner.flops + eliminated_flops();
  const bool merges_singletons = flops_per_supernode > 0;
  Buffer<Vertex> parent;
  if (merges_singletons) {
    order = merge_singleton_supernodes(compressed_, std::move(tree), flops, flops_per_supernode);
  } else {
    order = std::move(tree.order);
    if (!supervariables_) parent = std::move(tree.parent);
  }
  return {supervariables_ ? supervariables_->expand(order) : std::move(order), flops,
          inner.is_exact && aside_.empty() && !merges_singletons && !corners_, std::move(parent)};
}

CostedOrder ReducedGraph::counted(const VertexList& order) const {
  const VertexList merged = supervariables_ ? supervariables_->compress(order) : order;
  EliminationTree tree = postordered_tree(compressed_, merged);
  const double flops = count_factor(compressed_, tree).flops;
  return {supervariables_ ? supervariables_->expand(tree.order) : std::move(tree.order), flops};
}

}  // namespace terrace::detail
