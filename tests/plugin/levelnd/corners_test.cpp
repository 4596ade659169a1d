#include "levelnd/reduction/corners.hpp"

#include <gtest/gtest.h>

#include "levelnd/dissection/level_nd.hpp"
#include "terrace/metrics.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/elements.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

std::optional<detail::Corners> corners_of(const Graph& graph) {
  return detail::find_corners(detail::view_of(graph), detail::VertexFlags(graph.size()),
                              detail::CornerUse::InHigherOrderMesh);
}

double flops_with_corners(const Graph& graph, const Options& options, bool dissects_corners) {
  detail::Policy policy = detail::policy_of(options);
  if (!dissects_corners) policy.corners = detail::CornerUse::Never;
  const Permutation order = detail::level_nd_with(graph, policy, options);
  EXPECT_THAT(order.old_of_new(), ends_with(options.last));
  return factor_size(graph, order).flops;
}

TEST(Corners, EveryOtherVertexHasOneThatDominatesIt) {
  Random random(1);
  const Graph graph = shuffled(simplex_elements(3, 2, 9, random), random);
  const std::optional<detail::Corners> corners = corners_of(graph);
  ASSERT_TRUE(corners);
  EXPECT_LT(corners->vertices.size(), graph.size() / 6);
  const auto closed_row = [&](Vertex vertex) {
    std::vector<Vertex> row = neighbors_of(graph, vertex);
    row.insert(std::lower_bound(row.begin(), row.end(), vertex), vertex);
    return row;
  };
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    const std::vector<Vertex> row = closed_row(vertex);
    ASSERT_TRUE(std::any_of(row.begin(), row.end(), [&](Vertex other) {
      if (!std::binary_search(corners->vertices.begin(), corners->vertices.end(), other)) return false;
      const std::vector<Vertex> wider = closed_row(other);
      return std::includes(wider.begin(), wider.end(), row.begin(), row.end());
    })) << vertex;
  }
}

TEST(Corners, AreNotTakenOfOtherGraphs) {
  Random random(2);
  for (const Graph& graph :
       {grid(14, 14, 14, true), wide_stencil(40, 4), band(2000, 40), power_law(5000, random),
        simplex_elements(3, 1, 12, random), bordered(grid(50, 50), 3, 2500, 2500, random)})
    EXPECT_FALSE(corners_of(graph)) << graph.size();
}

TEST(Corners, CostFewFlopsBesideTheWholeMesh) {
  Random random(3);
  for (const Graph& mesh :
       {simplex_elements(3, 2, 9, random), simplex_elements(2, 3, 30, random), brick_elements(2, 10)}) {
    const Graph graph = shuffled(mesh, random);
    Options options;
    for (const Vertex last_count : {0, 40}) {
      options.last = Permutation::identity(last_count).old_of_new();
      const double ratio =
          flops_with_corners(graph, options, true) / flops_with_corners(graph, options, false);
      EXPECT_NE(ratio, 1) << "the corners were not used on " << graph.size();
      EXPECT_LT(ratio, 1.12) << graph.size() << ' ' << last_count;
    }
  }
}

}  // namespace
}  // namespace terrace::testing
