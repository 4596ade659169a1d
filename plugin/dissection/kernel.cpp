#include "dissection/kernel.hpp"

#include <cmath>

#include "graph/subgraph.hpp"
#include "levels/search.hpp"
#include "symbolic/elimination_tree.hpp"

namespace terrace::detail {
namespace {

/// A row is dense above this many times sqrt(n) entries, as in AMD. It would make every search shallow.
constexpr double kDenseFactor = 10;

/// The flags of `count` vertices of a smaller graph, each of which stands for `original_of` it.
template <class OriginalOf>
VertexFlags carried_over(const VertexFlags& flags, Vertex count, const OriginalOf& original_of) {
  VertexFlags result(count);
  for (Vertex vertex = 0; vertex < count; ++vertex) result[vertex] = flags[original_of(vertex)];
  return result;
}

}  // namespace

Kernel::Kernel(const GraphView& graph, VertexFlags last)
    : twins_(compress_twins(graph, last)), compressed_(twins_ ? twins_->graph.view() : graph) {
  if (twins_)
    last = carried_over(last, compressed_.size, [&](Vertex merged) { return twins_->classes[merged][0]; });
  reduction_ = reduce(compressed_, last);
  if (reduction_) {
    last =
        carried_over(last, count_of(reduction_->kept), [&](Vertex kept) { return reduction_->kept[kept]; });
  }
  const GraphView left = this->graph();
  const double dense_degree = kDenseFactor * std::sqrt(left.size);
  for (Vertex vertex = 0; vertex < left.size; ++vertex) {
    const bool is_dense = left.degree(vertex) > dense_degree;
    if (is_dense || last[vertex] != 0) aside_.push_back(vertex);
    if (!is_dense && last[vertex] != 0) halo_.push_back(vertex);
  }
  std::stable_partition(aside_.begin(), aside_.end(), [&](Vertex vertex) { return last[vertex] == 0; });
}

VertexList Kernel::free_vertices() const {
  return std::move(connected_components(graph(), aside_).members());
}

CostedOrder Kernel::expand(CostedOrder inner) const {
  VertexList& order = inner.order;
  order.insert(order.end(), aside_.begin(), aside_.end());
  if (reduction_) {
    translate(order, reduction_->kept);
    order.insert(order.begin(), reduction_->eliminated.begin(), reduction_->eliminated.end());
    inner.flops += reduction_->flops;
  }
  EliminationTree tree = postordered_tree(compressed_, order);
  // The dissection's own count leaves out the rows that were set aside.
  const double flops = aside_.empty() ? inner.flops : count_factor(compressed_, tree).flops;
  return {twins_ ? twins_->expand(tree.order) : std::move(tree.order), flops};
}

}  // namespace terrace::detail
