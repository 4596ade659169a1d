// What all three orderings promise. Permutation refuses a missing or repeated vertex, so each call that
// returns has also shown that no vertex was lost.
#include <future>

#include "terrace/metrics.hpp"
#include "test_support/graphs.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

class EveryOrdering : public ::testing::TestWithParam<std::string> {
 protected:
  static Permutation order(const Graph& graph, const Options& options = {}) {
    return find_ordering(GetParam()).compute(graph, options);
  }

  /// The figure that this ordering is meant to lower.
  static double cost(const Graph& graph, const Permutation& permutation) {
    if (GetParam() == "levelnd") return static_cast<double>(factor_size(graph, permutation).nonzeros);
    return static_cast<double>(GetParam() == "sloan" ? envelope(graph, permutation).profile
                                                     : envelope(graph, permutation).bandwidth);
  }
};

TEST_P(EveryOrdering, TakesEveryGraphOnUpToFiveVertices) {
  for (Vertex size = 0; size <= 5; ++size) {
    const Edges possible = size == 0 ? Edges() : edges_of(clique(size));
    for (unsigned chosen = 0; chosen < 1U << possible.size(); ++chosen) {
      Edges edges;
      for (std::size_t edge = 0; edge < possible.size(); ++edge) {
        if ((chosen >> edge & 1U) != 0) edges.push_back(possible[edge]);
      }
      for (const Preset preset : all_presets())
        ASSERT_EQ(order(Graph::from_edges(size, edges), with_preset(preset)).size(), size);
    }
  }
}

// A quadratic step would run for hours on any of these.
TEST_P(EveryOrdering, TakesExtremeShapes) {
  Random random(1);
  for (const Graph& graph : {Graph::from_edges(200'000, {}), copies(path(3), 200'000),
                             shuffled(path(1'000'001), random), star(300'001), clique(700)}) {
    const FactorSize factor = factor_size(graph, order(graph));
    // The narrowest band of a star has the hub in its middle, and so fills.
    if (GetParam() == "gpsrcm" && graph.size() == 300'001) continue;
    EXPECT_EQ(factor.nonzeros, graph.size() + graph.edge_count()) << graph.size();
  }
}

TEST_P(EveryOrdering, OrdersLaterComponentsAsWellAsTheFirst) {
  Random random(2);
  const Graph part = grid(30, 9);
  const Graph whole = shuffled(side_by_side(Graph::from_edges(7, {}), copies(part, 5)), random);
  const double parts = GetParam() == "gpsrcm" ? 1 : 5;
  EXPECT_LE(cost(whole, order(whole)), 1.12 * parts * cost(part, order(part)));
  EXPECT_LT(cost(whole, order(whole)), 0.5 * cost(whole, Permutation::identity(whole.size())));
}

TEST_P(EveryOrdering, DoesNotDependOnTheThreadCount) {
  Random random(3);
  for (int round = 0; round < 7; ++round) {
    const Graph graph = assorted(round, round == 0 ? 40'000 : 3000, random);
    Options options = with_preset(round == 1 ? Preset::Strong : all_presets()[1 - round % 2]);
    options.exact_endpoints = round == 4;
    options.threads = 1;
    const Permutation alone = order(graph, options);
    for (const int threads : {2, 5}) {
      options.threads = threads;
      ASSERT_EQ(order(graph, options).old_of_new(), alone.old_of_new()) << round;
    }
  }
}

TEST_P(EveryOrdering, ConcurrentCallsDoNotDisturbEachOther) {
  const Graph graph = grid(16, 16, 16, true);
  std::vector<std::future<Permutation>> calls(4);
  for (auto& call : calls) call = std::async(std::launch::async, [&] { return order(graph); });
  const Permutation expected = order(graph);
  for (auto& call : calls) EXPECT_EQ(call.get().old_of_new(), expected.old_of_new());
}

TEST_P(EveryOrdering, PutsTheChosenVerticesLast) {
  Random random(4);
  for (int round = 0; round < 42; ++round) {
    const Graph graph = assorted(round, 3 + random.below(400), random);
    Options options = with_preset(all_presets()[round % 2]);
    options.last = random_permutation(graph.size(), random).old_of_new();
    const Vertex count = round % 6 == 0 ? graph.size() : 1 + random.below(graph.size() / 2 + 1);
    options.last.resize(count);
    options.last.push_back(options.last.front());
    const Permutation permutation = order(graph, options);
    for (const Vertex vertex : options.last)
      ASSERT_GE(permutation.new_of_old()[vertex], graph.size() - count);
  }
}

TEST_P(EveryOrdering, TakesWeightsUpToTheLimit) {
  Random random(5);
  for (int round = 0; round < 14; ++round) {
    Graph graph = assorted(round, 300, random);
    std::vector<Weight> weights(graph.size(),
                                round < 7 ? 1 : std::numeric_limits<Weight>::max() / graph.size());
    if (round < 7)
      weights[random.below(graph.size())] = std::numeric_limits<Weight>::max() - graph.size() + 1;
    graph.set_weights(weights);
    for (const Preset preset : {Preset::Default, Preset::Strong}) {
      ASSERT_LE(cost(graph, order(graph, with_preset(preset))),
                1.0001 * cost(graph, random_permutation(graph.size(), random)));
    }
  }
}

TEST_P(EveryOrdering, RefusesBadOptions) {
  Options options;
  options.threads = -1;
  EXPECT_THAT([&] { order(path(3), options); }, fails_with("threads is -1"));
  options = {};
  options.last = {3};
  EXPECT_THAT([&] { order(path(3), options); }, fails_with("vertex 3 is to come last"));
}

INSTANTIATE_TEST_SUITE_P(, EveryOrdering, ::testing::Values("levelnd", "gpsrcm", "sloan"),
                         [](const auto& test) { return test.param; });

TEST(Orderings, UnknownNamesListTheKnownOnes) {
  EXPECT_THAT([] { find_ordering("metis"); }, fails_with("levelnd, gpsrcm, sloan"));
  EXPECT_THAT([] { parse_preset("best"); }, fails_with("fast, default or strong"));
}

}  // namespace
}  // namespace terrace::testing
