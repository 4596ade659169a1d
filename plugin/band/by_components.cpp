#include "band/by_components.hpp"

#include <algorithm>

#include "graph/last_block.hpp"
#include "graph/subgraph.hpp"
#include "levels/search.hpp"
#include "support/parallel.hpp"

namespace terrace::detail {
namespace {

/// `strong` gives the exact search as much work as this many plain searches, and at least kLeastBudget.
constexpr double kBudgetInSearches = 200;
constexpr double kLeastBudget = 1e6;

Buffer<Vertex> vertices_by_degree(const GraphView& graph) {
  Buffer<Vertex> next(graph.largest_degree() + Offset{2}, 0);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) ++next[graph.degree(vertex) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<Vertex> sorted(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) sorted[next[graph.degree(vertex)]++] = vertex;
  return sorted;
}

/// Sorting every row once makes each later Cuthill-McKee order a plain breadth-first search.
Buffer<Vertex> rows_sorted_like(const GraphView& graph, VertexSpan vertices) {
  Buffer<Vertex> targets(graph.arc_count());
  Buffer<Vertex*> next(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex)
    next[vertex] = targets.data() + graph.offsets[vertex];
  for (const Vertex vertex : vertices) {
    for (const Vertex neighbor : graph.neighbors(vertex)) *next[neighbor]++ = vertex;
  }
  return targets;
}

Order order_component(const GraphView& graph, LevelStructure from, const Options& options,
                      ComponentOrdering ordering) {
  if (options.exact_endpoints) return ordering(graph, exact_pair(graph, std::move(from)), options);
  if (options.preset != Preset::Strong)
    return ordering(graph, shortened_pair(graph, std::move(from)), options);
  const double budget = std::max(kLeastBudget, kBudgetInSearches * static_cast<double>(graph.arc_count()));
  return ordering(graph, exact_pair(graph, std::move(from), budget), options);
}

/// Each search starts from a vertex of least degree in its component, which becomes its vertex 0.
VertexList order_each(const GraphView& graph, VertexSpan by_degree, const Options& options,
                      ComponentOrdering ordering) {
  Buffer<Mark> marks(graph.size, kUnseen);
  Buffer<Vertex> local(graph.size);
  VertexList order(graph.size + Offset{1});
  Vertex* members = order.data();
  for (const Vertex root : by_degree) {
    if (marks[root] == kSeen) continue;
    const Vertex size = search_from(graph, root, marks.data(), members);
    if (size > 2) {
      for (Vertex index = 0; index < size; ++index) local[members[index]] = index;
      const LocalGraph part = induced_subgraph(graph, {members, members + size}, local.data());
      Order inner = order_component(part.view(), LevelStructure(part.view(), 0), options, ordering);
      translate(inner, {members, members + size});
      std::copy(inner.begin(), inner.end(), members);
    }
    members += size;
  }
  order.pop_back();
  return order;
}

VertexList order_graph(GraphView graph, const Options& options, ComponentOrdering ordering) {
  if (graph.size == 0) return {};
  const Buffer<Vertex> by_degree = vertices_by_degree(graph);
  const Buffer<Vertex> targets = rows_sorted_like(graph, by_degree);
  graph.targets = targets.data();
  if (graph.size > 2) {
    LevelStructure first(graph, by_degree.front());
    if (count_of(first.order) == graph.size) {
      const Order order = order_component(graph, std::move(first), options, ordering);
      return {order.begin(), order.end()};
    }
  }
  return order_each(graph, by_degree, options, ordering);
}

}  // namespace

Permutation order_by_components(const Graph& graph, const Options& options, ComponentOrdering ordering) {
  check_threads(options.threads);
  const GraphView view = view_of(graph);
  if (options.last.empty()) return Permutation::from_old_of_new(order_graph(view, options, ordering));
  const LastBlock block(view.size, options.last);
  VertexList order;
  for (const VertexList* vertices : {&block.others, &block.members}) {
    VertexList part = order_graph(induced_subgraph(view, *vertices).view(), options, ordering);
    translate(part, *vertices);
    order.insert(order.end(), part.begin(), part.end());
  }
  return Permutation::from_old_of_new(std::move(order));
}

}  // namespace terrace::detail
