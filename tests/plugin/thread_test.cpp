// Everything that runs on several threads, in one program that CI also builds with ThreadSanitizer.
#include <gtest/gtest.h>

#include <atomic>

#include "base/support/parallel.hpp"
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
