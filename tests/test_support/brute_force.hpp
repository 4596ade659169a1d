// Slow, plain answers that share no code with the library.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "terrace/metrics.hpp"
#include "test_support/graphs.hpp"

namespace terrace::testing {

/// -1 where there is no path.
inline std::vector<Vertex> plain_distances(const Graph& graph, Vertex source) {
  std::vector<Vertex> distance(graph.size(), -1);
  std::vector<Vertex> queue{source};
  distance[source] = 0;
  for (std::size_t head = 0; head < queue.size(); ++head) {
    for (const Vertex neighbor : neighbors_of(graph, queue[head])) {
      if (distance[neighbor] >= 0) continue;
      distance[neighbor] = distance[queue[head]] + 1;
      queue.push_back(neighbor);
    }
  }
  return distance;
}

inline Vertex plain_eccentricity(const Graph& graph, Vertex source) {
  const std::vector<Vertex> distance = plain_distances(graph, source);
  return *std::max_element(distance.begin(), distance.end());
}

/// The rows below the diagonal in each column of L, by symbolic elimination.
inline std::vector<std::set<Vertex>> plain_factor(const Graph& graph, const Permutation& permutation) {
  std::vector<std::set<Vertex>> columns(graph.size());
  for (const auto& [one, other] : edges_of(graph)) {
    const auto [column, row] = std::minmax(permutation.new_of_old()[one], permutation.new_of_old()[other]);
    columns[column].insert(row);
  }
  for (const std::set<Vertex>& rows : columns) {
    if (!rows.empty()) columns[*rows.begin()].insert(std::next(rows.begin()), rows.end());
  }
  return columns;
}

inline FactorSize plain_factor_size(const Graph& graph, const Permutation& permutation) {
  FactorSize size;
  for (const std::set<Vertex>& rows : plain_factor(graph, permutation)) {
    size.nonzeros += static_cast<std::int64_t>(rows.size()) + 1;
    size.flops += std::pow(rows.size() + 1, 2);
  }
  return size;
}

inline Envelope plain_envelope(const Graph& graph, const Permutation& permutation) {
  std::vector<Vertex> first = Permutation::identity(graph.size()).old_of_new();
  for (const auto& [one, other] : edges_of(graph)) {
    const auto [column, row] = std::minmax(permutation.new_of_old()[one], permutation.new_of_old()[other]);
    first[row] = std::min(first[row], column);
  }
  Envelope result;
  double squares = 0;
  for (Vertex row = 0; row < graph.size(); ++row) {
    result.bandwidth = std::max<std::int64_t>(result.bandwidth, row - first[row]);
    result.profile += row - first[row];
    squares += std::pow(
        std::count_if(first.begin() + row, first.end(), [&](Vertex column) { return column <= row; }), 2);
  }
  result.rms_wavefront = std::sqrt(squares / graph.size());
  return result;
}

/// The order of the rows of expanded(graph) that an order of its vertices stands for.
inline Permutation expanded_order(const Graph& graph, const Permutation& permutation) {
  std::vector<Vertex> first{0};
  for (const Weight weight : graph.weights()) first.push_back(first.back() + weight);
  std::vector<Vertex> order;
  for (const Vertex vertex : permutation.old_of_new()) {
    for (Vertex row = first[vertex]; row < first[vertex + 1]; ++row) order.push_back(row);
  }
  return Permutation::from_old_of_new(order);
}

}  // namespace terrace::testing
