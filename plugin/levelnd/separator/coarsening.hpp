#pragma once

#include "base/support/random.hpp"
#include "levelnd/separator/bisection.hpp"

namespace terrace::detail {

/// A graph whose vertices are small connected clusters of a finer one.
struct CoarseLevel {
  LocalGraph graph;
  Buffer<Weight> loads;
  Buffer<float> strengths;    ///< By arc: how many original edges it stands for.
  Buffer<Vertex> cluster_of;  ///< By vertex of the finer graph.

  [[nodiscard]] CutGraph view() const { return {graph.view(), loads.data()}; }
};

/// Ever coarser graphs, down to about `target_size` vertices or until clustering stalls.
std::vector<CoarseLevel> coarsen(const CutGraph& graph, Vertex target_size, Random& random);

}  // namespace terrace::detail
