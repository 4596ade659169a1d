#include "base/symbolic/tree_depth.hpp"
#include "terrace/column_graph.hpp"
#include "test_support/brute_force.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

TEST(Graph, IsThePatternOfTheMatrixPlusItsTranspose) {
  Random random(1);
  for (int round = 0; round < 2000; ++round) {
    const Vertex size = 1 + random.below(6);
    std::vector<std::int64_t> offsets{0};
    std::vector<std::uint16_t> indices;
    std::vector<std::set<Vertex>> expected(size);
    for (Vertex row = 0; row < size; ++row) {
      for (int count = random.below(4); count > 0; --count) {
        const Vertex column = random.below(size);
        indices.push_back(static_cast<std::uint16_t>(column));
        if (column == row) continue;
        expected[row].insert(column);
        expected[column].insert(row);
      }
      offsets.push_back(static_cast<std::int64_t>(indices.size()));
    }
    const Graph graph = Graph::from_pattern(size, offsets.data(), indices.data());
    for (Vertex row = 0; row < size; ++row) {
      ASSERT_EQ(neighbors_of(graph, row), std::vector<Vertex>(expected[row].begin(), expected[row].end()));
    }
  }
}

TEST(Graph, NamesTheCauseOfBadInput) {
  const auto build = [](std::int64_t size, const std::vector<std::int64_t>& offsets,
                        const std::vector<std::int64_t>& indices) {
    return [=] { Graph::from_pattern(size, offsets.data(), indices.data()); };
  };
  EXPECT_THAT(build(2, {0, 1, 2}, {1, 2}), fails_with("(1, 2) is out of range"));
  EXPECT_THAT(build(2, {0, 1, 2}, {-1, 0}), fails_with("(0, -1) is out of range"));
  EXPECT_THAT(build(2, {0, 1, 2}, {4294967297, 0}), fails_with("(0, 4294967297) is out of range"));
  EXPECT_THAT(build(2, {0, 2, 1}, {1, 0}), fails_with("decrease at row 1"));
  EXPECT_THAT(build(2, {1, 2, 3}, {1, 0, 0}), fails_with("start at 0"));
  EXPECT_THAT(build(2, {}, {}), fails_with("offsets array is null"));
  EXPECT_THAT(build(1, {0, 1}, {}), fails_with("indices array is null"));
  EXPECT_THAT(build(-1, {}, {}), fails_with("negative"));
  EXPECT_THAT(build(2147483648, {}, {}), fails_with<std::length_error>("2147483648 rows"));
  EXPECT_THAT([] { Graph::from_edges(3, {{0, 3}}); }, fails_with("out of range"));
}

TEST(Graph, KeepsItsWeightsWhenNewOnesAreBad) {
  Graph graph = path(2);
  EXPECT_THAT([&] { graph.set_weights({1}); }, fails_with("1 weights for 2"));
  EXPECT_THAT([&] { graph.set_weights({5, 0}); }, fails_with("vertex 1 has weight 0"));
  EXPECT_THAT([&] { graph.set_weights({2147483647, 1}); }, fails_with<std::length_error>("sum to"));
  EXPECT_EQ(graph.weights(), std::vector<Weight>({1, 1}));
}

TEST(Permutation, KnowsItsDirection) {
  EXPECT_EQ(Permutation::from_old_of_new({2, 0, 1}).new_of_old(), std::vector<Vertex>({1, 2, 0}));
  EXPECT_EQ(Permutation::from_new_of_old({2, 0, 1}).old_of_new(), std::vector<Vertex>({1, 2, 0}));
  EXPECT_THAT([] { Permutation::from_old_of_new({1, 1}); }, fails_with("1 occurs twice"));
  EXPECT_THAT([] { Permutation::from_new_of_old({0, 2}); }, fails_with("2 is out of range"));
  EXPECT_THAT([] { factor_size(path(3), Permutation::identity(2)); }, fails_with("has 2 entries"));
}

TEST(Metrics, MatchPlainEliminationOfTheExpandedMatrix) {
  Random random(2);
  for (int round = 0; round < 300; ++round) {
    const Graph graph = with_random_weights(random_graph(1 + random.below(30), random.below(60), random),
                                            1 + round % 3, random);
    const Permutation order = random_permutation(graph.size(), random);
    const FactorSize factor = plain_factor_size(expanded(graph), expanded_order(graph, order));
    const Envelope band = plain_envelope(expanded(graph), expanded_order(graph, order));
    ASSERT_EQ(factor_size(graph, order).nonzeros, factor.nonzeros);
    ASSERT_EQ(factor_size(graph, order).flops, factor.flops);
    ASSERT_EQ(envelope(graph, order).bandwidth, band.bandwidth);
    ASSERT_EQ(envelope(graph, order).profile, band.profile);
    ASSERT_NEAR(envelope(graph, order).rms_wavefront, band.rms_wavefront, 1e-9);
  }
}

TEST(Metrics, CountAFactorFarTooLargeToForm) {
  constexpr std::int64_t kSize = 300'000;
  EXPECT_EQ(factor_size(star(kSize), Permutation::identity(kSize)).nonzeros, kSize * (kSize + 1) / 2);
}

TEST(ColumnGraph, JoinsColumnsThatShareARow) {
  EXPECT_EQ(edges_of(column_graph(2, 4, {{0, 0}, {0, 2}, {1, 2}, {1, 3}, {1, 1}})),
            Edges({{2, 0}, {2, 1}, {3, 1}, {3, 2}}));
  EXPECT_THAT([] { column_graph(2, 4, {{2, 0}}); }, fails_with("out of range"));
}

TEST(ColumnGraph, LeavesADenseRowOut) {
  constexpr Vertex kSize = 100'000;
  Edges entries;
  for (Vertex column = 1; column < kSize; ++column)
    entries.insert(entries.end(), {{0, column}, {column, column}, {column, column - 1}});
  EXPECT_EQ(column_graph(kSize, kSize, entries).neighbors(), path(kSize).neighbors());
}

TEST(TreeDepth, AChainIsCutAtIntervals) {
  const Graph graph = path(5000);
  const Permutation order = detail::limit_depth(graph, Permutation::identity(graph.size()), 100);
  const std::vector<Vertex> parent = factor_pattern(graph, order).parent;
  std::vector<Vertex> depth(parent.size());
  for (Vertex column = graph.size() - 1; column >= 0; --column)
    depth[column] = parent[column] < 0 ? 0 : depth[parent[column]] + 1;
  EXPECT_LE(*std::max_element(depth.begin(), depth.end()), 100 + 5000 / 100);
}

}  // namespace
}  // namespace terrace::testing
