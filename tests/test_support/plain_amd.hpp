#pragma once

#include <amd.h>
#include <camd.h>

#include "test_support/graphs.hpp"

namespace terrace::testing {

/// SuiteSparse's AMD through its front door, or its CAMD where some vertices come last. It sees no weights.
inline Permutation plain_amd(const Graph& graph, const std::vector<Vertex>& last = {}) {
  const std::vector<int> offsets(graph.offsets().begin(), graph.offsets().end());
  std::vector<int> indices = graph.neighbors();
  indices.push_back(0);  // AMD refuses a null array.
  std::vector<int> order(graph.size());
  std::vector<int> stages(graph.size());
  for (const Vertex vertex : last) stages[vertex] = 1;
  if (last.empty()) {
    amd_order(graph.size(), offsets.data(), indices.data(), order.data(), nullptr, nullptr);
  } else {
    camd_order(graph.size(), offsets.data(), indices.data(), order.data(), nullptr, nullptr, stages.data());
    // CAMD puts dense rows after everything, whatever their stage.
    std::stable_partition(order.begin(), order.end(), [&](Vertex vertex) { return stages[vertex] == 0; });
  }
  return Permutation::from_old_of_new(order);
}

}  // namespace terrace::testing
