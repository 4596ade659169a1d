#include "envelope/by_components.hpp"

#include <algorithm>

#include "base/graph/last_block.hpp"
#include "base/graph/scratch.hpp"
#include "base/graph/subgraph.hpp"
#include "base/levels/search.hpp"
#include "base/support/parallel.hpp"
#include "base/symbolic/column_cost.hpp"
#include "envelope/layout.hpp"
#include "envelope/plain_rcm.hpp"

namespace terrace::detail {
namespace {

/// `strong` gives the exact search as much work as this many plain searches, and at least kLeastBudget.
constexpr double kBudgetInSearches = 200;
constexpr double kLeastBudget = 1e6;

Scored order_component(const GraphView& graph, LevelStructure from, const Options& options,
                       const EnvelopeMethod& method) {
  if (options.exact_endpoints)
    return method.order_component(graph, exact_pair(graph, std::move(from)), options);
  if (options.preset != Preset::Strong)
    return method.order_component(graph, shortened_pair(graph, std::move(from)), options);
  const double budget = std::max(kLeastBudget, kBudgetInSearches * static_cast<double>(graph.arc_count()));
  return method.order_component(graph, exact_pair(graph, std::move(from), budget), options);
}

/// Orders each component as a graph of its own, numbered by a search from a vertex of least degree.
Order order_each(const GraphView& graph, VertexSpan by_degree, const Options& options,
                 const EnvelopeMethod& method) {
  Buffer<Mark> marks(graph.size, kUnseen);
  Buffer<Vertex> local(graph.size);
  Order order(graph.size + Offset{1});
  Vertex* members = order.data();
  for (const Vertex root : by_degree) {
    if (marks[root] == kSeen) continue;
    const Vertex size = search_from(graph, root, marks.data(), members);
    if (size > 2) {
      for (Vertex index = 0; index < size; ++index) local[members[index]] = index;
      const LocalGraph part = induced_subgraph(graph, {members, members + size}, local.data());
      Order inner = order_component(part.view(), LevelStructure(part.view(), 0), options, method).order;
      translate(inner, {members, members + size});
      std::copy(inner.begin(), inner.end(), members);
    }
    members += size;
  }
  order.pop_back();
  return order;
}

/// Whether neighbours lie too far apart for the caches, by a sample of the rows.
bool is_scattered(const GraphView& graph) {
  constexpr Vertex kSamples = 256;
  constexpr Vertex kCachedVertices = 1 << 14;
  Vertex far = 0;
  for (Vertex sample = 0; sample < kSamples && graph.size > kCachedVertices; ++sample) {
    const auto vertex = static_cast<Vertex>(Offset{graph.size} * sample / kSamples);
    const VertexSpan around = graph.neighbors(vertex);
    far += static_cast<Vertex>(!around.empty() &&
                               std::abs(around[around.size() / 2] - vertex) > kCachedVertices);
  }
  return 2 * far > kSamples;
}

Scored order_sorted(const GraphView& graph, VertexSpan by_degree, const Options& options,
                    const EnvelopeMethod& method) {
  if (graph.size > 2 && !(method.reads_often && is_scattered(graph))) {
    LevelStructure first(graph, by_degree[0]);
    if (count_of(first.order) == graph.size) return order_component(graph, std::move(first), options, method);
  }
  return {order_each(graph, by_degree, options, method)};
}

/// The envelope of the order in which the graph is given, from the first entry of each sorted row.
Envelope given_envelope(const GraphView& graph) {
  Buffer<Weight> first_row(graph.size);
  std::exclusive_scan(graph.weights, graph.weights + graph.size, first_row.begin(), 0);
  Envelope result;
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const Vertex first = graph.degree(vertex) == 0 ? vertex : std::min(vertex, graph.neighbors(vertex)[0]);
    const std::int64_t reach = first_row[vertex] - first_row[first];
    result.bandwidth = std::max(result.bandwidth, reach + graph.weights[vertex] - 1);
    result.profile += supernode_nonzeros(graph.weights[vertex], reach) - graph.weights[vertex];
  }
  return result;
}

Permutation order_all(const Graph& graph, const Options& options, const EnvelopeMethod& method) {
  const Scored best = order_components(view_of(graph), options, method);
  Permutation found = permutation_of(best.order);
  const std::int64_t given = given_envelope(view_of(graph)).*method.figure;
  if (given < best.figure && given < envelope(graph, found).*method.figure)
    return Permutation::identity(graph.size());
  return found;
}

Permutation order_with_block_last(const Graph& graph, const Options& options, const EnvelopeMethod& method) {
  const LastBlock block(graph.size(), options.last);
  VertexList order;
  VertexList given;
  for (const VertexList* vertices : {&block.others, &block.members}) {
    Order part = order_components(induced_subgraph(view_of(graph), *vertices).view(), options, method).order;
    translate(part, *vertices);
    order.insert(order.end(), part.begin(), part.end());
    given.insert(given.end(), vertices->begin(), vertices->end());
  }
  const Permutation found = permutation_of(order);
  const Permutation kept = permutation_of(given);
  return envelope(graph, kept).*method.figure < envelope(graph, found).*method.figure ? kept : found;
}

}  // namespace

Scored order_components(const GraphView& graph, const Options& options, const EnvelopeMethod& method) {
  if (graph.size == 0) return {};
  const Buffer<Vertex> by_degree = vertices_by_degree(graph);
  const Buffer<Vertex> targets = rows_sorted_like(graph, by_degree);
  GraphView sorted = graph;
  sorted.targets = targets.data();
  Scored best = order_sorted(sorted, by_degree, options, method);
  if (!method.tries_plain_rcm) return best;
  Scored plain = plain_rcm(graph, sorted);
  if (graph.total_weight() > graph.size) plain.figure = measured(graph, plain.order).bandwidth;
  if (plain.figure < best.figure) best.figure = measured(graph, best.order).bandwidth;
  return plain.figure < best.figure ? std::move(plain) : std::move(best);
}

Permutation order_by_components(const Graph& graph, const Options& options, const EnvelopeMethod& method) {
  check_threads(options.threads);
  return with_arena(graph, [&] {
    return options.last.empty() ? order_all(graph, options, method)
                                : order_with_block_last(graph, options, method);
  });
}

}  // namespace terrace::detail
