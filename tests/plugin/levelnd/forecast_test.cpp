#include "terrace/detail/forecast.hpp"

#include <gtest/gtest.h>

#include "terrace/metrics.hpp"
#include "test_support/graphs.hpp"
#include "test_support/plain_amd.hpp"

namespace terrace::testing {
namespace {

double amd_flops_per_visit(const Graph& graph) {
  return factor_size(graph, plain_amd(graph)).flops /
         static_cast<double>(2 * graph.edge_count() + Offset{4} * graph.size());
}

bool reaches(const Graph& graph, const detail::BreakEven& least) {
  return may_break_even(least, graph.size(), graph.offsets().data(), graph.neighbors().data());
}

TEST(Forecast, IsNearAmdsFlopsOnGridsInAnyNumbering) {
  Random random(1);
  for (const Graph& mesh :
       {grid(150, 150), grid(20, 20, 20), grid(30, 900), side_by_side(path(9), grid(15, 15, 15, true))}) {
    const double flops = amd_flops_per_visit(mesh);
    for (const Graph& graph : {mesh, shuffled(mesh, random)}) {
      EXPECT_TRUE(reaches(graph, {0, flops / 2})) << mesh.size();
      EXPECT_FALSE(reaches(graph, {0, 30 * flops})) << mesh.size();
    }
  }
}

TEST(Forecast, ASampleShowsThatANetworkHardlyFills) {
  Random random(2);
  const Graph network = random_connected(20000, 500, random);
  ASSERT_LT(amd_flops_per_visit(network), 500);
  EXPECT_TRUE(reaches(network, {0, 2500}));
  EXPECT_FALSE(reaches(network, {0, 2500, true}));
  EXPECT_TRUE(reaches(grid(25, 25, 25), {0, 2500, true}));
}

TEST(Forecast, AnUnsymmetricPatternIsRuledOutOnlyIfItIsANarrowBand) {
  const auto lower_triangle_reaches = [](const Graph& graph) {
    std::vector<int> offsets{0};
    std::vector<int> indices;
    for (Vertex row = 0; row < graph.size(); ++row) {
      for (const Vertex column : neighbors_of(graph, row)) {
        if (column < row) indices.push_back(column);
      }
      offsets.push_back(static_cast<int>(indices.size()));
    }
    return detail::may_break_even({0, 80}, graph.size(), offsets.data(), indices.data());
  };
  EXPECT_TRUE(lower_triangle_reaches(grid(100, 100)));
  EXPECT_FALSE(lower_triangle_reaches(path(10000)));
}

TEST(Forecast, AutoTakesAmdsOrderOnlyWhereADissectionIsNotRepaid) {
  Options options = with_preset(Preset::Auto);
  options.solver = SolverKind::Simplicial;
  const auto flops_over_amd = [&](const Graph& graph) {
    return factor_size(graph, level_nd(graph, options)).flops / factor_size(graph, plain_amd(graph)).flops;
  };
  EXPECT_EQ(flops_over_amd(grid(100, 100)), 1);
  EXPECT_LT(flops_over_amd(grid(16, 16, 16)), 0.7);
  options.factorizations = 10;
  EXPECT_LT(flops_over_amd(grid(100, 100)), 0.9);
}

TEST(Forecast, MoreFactorisationsRepayFewerFlops) {
  const auto least = [](int count) {
    return break_even(detail::SolverOrdering::Supernodal, 100'000, count).flops_per_visit;
  };
  EXPECT_DOUBLE_EQ(least(10), least(1) / 10);
  EXPECT_EQ(least(1'000'000), least(1000));
}

}  // namespace
}  // namespace terrace::testing
