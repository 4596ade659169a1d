// Everything that runs on several threads, in one program that CI also builds with ThreadSanitizer.
#include <gtest/gtest.h>

#include <atomic>

#include <numeric>
#include "base/graph/subgraph.hpp"
#include "base/levels/search.hpp"
#include "base/support/parallel.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/separator/vertex_cut.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/elements.hpp"
#include "test_support/thread_ranks.hpp"

namespace terrace::testing {
namespace {

void expect_same_order_on_threads(const char* ordering, const Graph& graph, Preset preset, int threads) {
  Options options = with_preset(preset);
  options.threads = 1;
  const Permutation alone = find_ordering(ordering).compute(graph, options);
  options.threads = threads;
  EXPECT_EQ(find_ordering(ordering).compute(graph, options).old_of_new(), alone.old_of_new())
      << ordering << ' ' << graph.size();
}

TEST(Team, RunsEachTaskOnceAndPassesOnTheFirstError) {
  std::atomic<int> leaves{0};
  const std::function<void(int)> branch = [&](int depth) {
    if (depth == 0) return static_cast<void>(++leaves);
    detail::for_each_task(3, true, [&](int /*index*/) { branch(depth - 1); });
  };
  detail::run_in_team(4, [&] { branch(7); });
  EXPECT_EQ(leaves, 2187);
  const auto fail = [] {
    detail::for_each_task(50, true, [](int index) {
      if (index == 31) throw std::length_error("31");
    });
  };
  EXPECT_THROW(detail::run_in_team(4, fail), std::length_error);
}

/// Expects the same result from work() on one thread and on several.
template <class Work>
void expect_same_on_threads(const Work& work) {
  const auto alone = work();
  for (const int threads : {2, 5})
    detail::run_in_team(threads, [&] { EXPECT_TRUE(work() == alone) << threads << " threads"; });
}

TEST(Team, SearchesAsOneThreadDoes) {
  Random random(2);
  for (const Graph& graph : {shuffled(grid(36, 35, 34), random), expander(60'000, random),
                             side_by_side(grid(200, 200, 1, true), path(50))}) {
    const detail::GraphView view = detail::view_of(graph);
    expect_same_on_threads([&] { return distances_from(view, 7); });
    expect_same_on_threads([&] { return connected_components(view).members(); });
  }
}

TEST(Team, FindsTheSameMinimumCuts) {
  Random random(3);
  const Graph slab = with_random_weights(grid(12, 40, 40), 9, random);
  std::vector<std::uint8_t> attachments(slab.size());
  for (Vertex vertex = 0; vertex < slab.size(); vertex += 12) {
    attachments[vertex] = detail::kToSource;
    attachments[vertex + 11] = detail::kToSink;
  }
  expect_same_on_threads([&] { return minimum_vertex_cuts(detail::view_of(slab), attachments.data()); });
}

TEST(Team, BuildsTheSameEliminationTreeForAnyOrder) {
  Random random(4);
  const Graph graph = scattered_mesh(30'000, 6, random);
  for (const Permutation& order :
       {level_nd(graph, with_preset(Preset::Fast)), random_permutation(graph.size(), random)}) {
    expect_same_on_threads([&] {
      const detail::EliminationTree tree = postordered_tree(detail::view_of(graph), order.old_of_new());
      return std::pair(tree.order, tree.parent);
    });
  }
}

TEST(Team, ReadsAPatternAsOneThreadDoes) {
  Random random(5);
  const Graph graph = shuffled(grid(250, 250, 1, true), random);
  std::vector<Vertex> indices = graph.neighbors();
  const auto read = [&](int threads) {
    return edges_of(Graph::from_pattern(graph.size(), graph.offsets().data(), indices.data(), threads));
  };
  EXPECT_EQ(read(4), edges_of(graph));
  // A diagonal entry leaves a gap, and the entry that it replaces leaves its mirror image unmatched.
  for (const Vertex row : {3, 30'000, graph.size() - 1}) indices[graph.offsets()[row]] = row;
  EXPECT_EQ(read(4), read(1));
  indices.back() = graph.size();
  EXPECT_THROW(read(4), std::invalid_argument);
}

// Large enough for the copy, the sweep and the contraction to run in slices.
TEST(Team, SharingOneLargeCutChangesNothing) {
  expect_same_order_on_threads("levelnd", grid(56, 55, 54), Preset::Fast, 7);
}

TEST(Team, ChangesNoOrderOfAMeshOrANetwork) {
  Random random(1);
  for (const Graph& graph :
       {scattered_mesh(20'000, 12, random), power_law(9000, random), simplex_elements(3, 2, 13, random)}) {
    for (const Preset preset : {Preset::Default, Preset::Auto})
      expect_same_order_on_threads("levelnd", graph, preset, 4);
  }
  for (const char* ordering : {"levelnd", "gpsrcm", "sloan"})
    expect_same_order_on_threads(ordering, grid(40, 40, 3), Preset::Strong, 3);
}

TEST(Team, RunsOnEachRank) {
  const StoredPattern pattern(grid(30, 30, 28));
  Options options;
  options.threads = 2;
  EXPECT_EQ(order_on_ranks(pattern, {1, 2}, options, {}).permutation().old_of_new(),
            order_on_ranks(pattern, {1}, options, {}).permutation().old_of_new());
}

}  // namespace
}  // namespace terrace::testing
