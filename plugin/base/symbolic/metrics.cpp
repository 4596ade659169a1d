#include "terrace/metrics.hpp"

#include <algorithm>
#include <cmath>

#include "base/symbolic/column_cost.hpp"
#include "base/symbolic/elimination_tree.hpp"

namespace terrace {

FactorSize factor_size(const Graph& graph, const Permutation& permutation) {
  const detail::GraphView view = detail::checked_view(graph, permutation);
  return detail::count_factor(view, detail::postordered_tree(view, permutation.old_of_new()));
}

FactorPattern factor_pattern(const Graph& graph, const Permutation& permutation) {
  const detail::GraphView view = detail::checked_view(graph, permutation);
  const detail::EliminationTree tree = detail::postordered_tree(view, permutation.old_of_new());
  FactorPattern pattern{{tree.order.begin(), tree.order.end()}, {tree.parent.begin(), tree.parent.end()}, {}};
  pattern.paths.reserve(graph.edge_count());
  for_each_row_path(view, tree, [&](Vertex row, Vertex from, Vertex to) {
    pattern.paths.push_back({row, from, to});
  });
  return pattern;
}

Envelope envelope(const Graph& graph, const Permutation& permutation) {
  const detail::GraphView view = detail::checked_view(graph, permutation);
  const std::vector<Vertex>& order = permutation.old_of_new();
  std::vector<std::int64_t> first_row(order.size() + 1);
  std::vector<std::int64_t> entering(order.size());
  Envelope result;
  for (Vertex step = 0; step < view.size; ++step) {
    const std::int64_t weight = view.weights[order[step]];
    first_row[step + 1] = first_row[step] + weight;
    Vertex first = step;
    for (const Vertex neighbor : view.neighbors(order[step])) {
      first = std::min(first, permutation.new_of_old()[neighbor]);
    }
    const std::int64_t reach = first_row[step] - first_row[first];
    result.bandwidth = std::max(result.bandwidth, reach + weight - 1);
    result.profile += detail::supernode_nonzeros(weight, reach) - weight;
    entering[first] += weight;
  }
  std::int64_t active = 0;
  double squares = 0;
  for (Vertex step = 0; step < view.size; ++step) {
    const Weight weight = view.weights[order[step]];
    active += entering[step] - weight;
    squares += detail::supernode_flops(weight, static_cast<double>(active));
  }
  if (view.size > 0) result.rms_wavefront = std::sqrt(squares / static_cast<double>(first_row.back()));
  return result;
}

}  // namespace terrace
