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
  if (!reduction_) {
    set_dense_rows_aside(compressed_, last);
    return;
  }
  last = carried_over(last, count_of(reduction_->kept), [&](Vertex kept) { return reduction_->kept[kept]; });
  set_dense_rows_aside(reduction_->kernel.view(), last);
  reduction_->kernel = {};
}

void Kernel::set_dense_rows_aside(const GraphView& graph, const VertexFlags& last) {
  const double dense_degree = kDenseFactor * std::sqrt(graph.size);
  const auto is_sparse = [&](Vertex vertex) { return graph.degree(vertex) <= dense_degree; };
  Buffer<Vertex> distance(graph.size, kUnreached);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    if (is_sparse(vertex) && last[vertex] == 0) continue;
    aside_.push_back(vertex);
    distance[vertex] = 0;
  }
  std::stable_partition(aside_.begin(), aside_.end(), [&](Vertex vertex) { return last[vertex] == 0; });
  sparse_.resize(graph.size + Offset{1});
  for (Vertex root = 0; root < graph.size; ++root) {
    if (distance[root] != kUnreached) continue;
    free_count_ += search_from(graph, root, distance.data(), sparse_.data() + free_count_);
  }
  sparse_.resize(free_count_);
  std::copy_if(aside_.begin(), aside_.end(), std::back_inserter(sparse_), is_sparse);
  sparse_graph_ = induced_subgraph(graph, sparse_);
}

CostedOrder Kernel::expand(CostedOrder inner) {
  sparse_graph_ = {};
  VertexList& order = inner.order;
  translate(order, sparse_);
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
