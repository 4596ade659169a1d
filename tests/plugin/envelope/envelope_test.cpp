#include <gtest/gtest.h>

#include "envelope/exchanges.hpp"
#include "envelope/gps.hpp"
#include "envelope/layout.hpp"
#include "test_support/brute_force.hpp"

namespace terrace::testing {
namespace {

Envelope envelope_of(const Graph& graph, const detail::Order& order) {
  return envelope(graph, Permutation::from_old_of_new({order.begin(), order.end()}));
}

TEST(Gps, MergedLevelsAreLevelsAndTheirBandIsMeasuredRight) {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const Graph graph = random_connected(3 + random.below(60), random.below(40), random);
    const detail::GraphView view = detail::view_of(graph);
    const detail::Endpoints ends = shortened_pair(view, detail::LevelStructure(view, 0));
    ASSERT_EQ(ends.end.bandwidth, envelope_of(graph, ends.end.order).bandwidth);
    const detail::MergedLevels levels = merge_levels(view, ends);
    for (const auto& [one, other] : edges_of(graph))
      ASSERT_LE(std::abs(levels.level[one] - levels.level[other]), 1);
    const detail::Layout layout = number_levels(view, levels);
    ASSERT_TRUE(std::is_sorted(layout.order.begin(), layout.order.end(), [&](Vertex one, Vertex other) {
      return levels.level[one] < levels.level[other];
    }));
    ASSERT_EQ(layout.bandwidth, envelope_of(graph, layout.order).bandwidth);
    ASSERT_LT(layout.bandwidth, 2 * levels.width);
  }
}

TEST(Gps, BeatsAnySingleRootOnANinePointGrid) {
  Random random(2);
  const Graph graph = shuffled(grid(40, 15, 1, true), random);
  for (Vertex root = 0; root < graph.size(); ++root)
    ASSERT_GT(detail::LevelStructure(detail::view_of(graph), root).bandwidth, 24);
  EXPECT_LE(envelope(graph, gps_rcm(graph, with_preset(Preset::Fast))).bandwidth, 22);
  EXPECT_EQ(envelope(graph, gps_rcm(graph, with_preset(Preset::Strong))).bandwidth, 16);
}

TEST(Gps, FindsTheLayersOfAShuffledBrick) {
  Random random(7);
  for (const auto& [width, height, depth] :
       {std::array{16, 16, 16}, {9, 20, 13}, {5, 5, 5}, {30, 30, 1}, {12, 50, 1}}) {
    std::array sides{width, height, depth};
    std::sort(sides.begin(), sides.end());
    const Vertex narrowest = sides[0] * sides[1] + (depth == 1 ? 0 : sides[0]) + 1;
    const Graph graph = shuffled(grid(width, height, depth, true), random);
    EXPECT_LE(envelope(graph, gps_rcm(graph)).bandwidth, narrowest) << width;
  }
}

TEST(Band, NoPresetIsWorseThanTheGivenOrder) {
  Random random(8);
  for (int round = 0; round < 30; ++round) {
    Graph graph = with_random_weights(round < 2 ? grid(9, 9, 9, true) : assorted(round, 150, random),
                                      1 + round % 2, random);
    // An order that is hard to beat, given again.
    const auto method = round % 4 < 2 ? gps_rcm : sloan;
    const auto figure = round % 4 < 2 ? &Envelope::bandwidth : &Envelope::profile;
    if (round >= 2) graph = relabelled(graph, method(graph, with_preset(Preset::Strong)));
    for (const Preset preset : all_presets()) {
      Options options = with_preset(preset);
      if (round % 3 == 2) options.last = {graph.size() - 1, graph.size() - 2};
      ASSERT_LE(envelope(graph, method(graph, options)).*figure,
                envelope(graph, Permutation::identity(graph.size())).*figure)
          << round;
    }
  }
}

TEST(Band, MoreEffortIsNeverWorse) {
  Random random(3);
  for (int round = 0; round < 21; ++round) {
    const Graph graph = with_random_weights(assorted(round, 80, random), 1 + round % 3, random);
    Envelope previous{std::numeric_limits<std::int64_t>::max(), std::numeric_limits<std::int64_t>::max()};
    for (const Preset preset : {Preset::Fast, Preset::Default, Preset::Strong}) {
      Options options = with_preset(preset);
      options.exact_endpoints = true;  // The same pair for all three.
      const Envelope current{envelope(graph, gps_rcm(graph, options)).bandwidth,
                             envelope(graph, sloan(graph, options)).profile};
      ASSERT_LE(current.bandwidth, previous.bandwidth) << round;
      ASSERT_LE(current.profile, previous.profile) << round;
      previous = current;
    }
  }
}

TEST(Band, StrongComesCloseToTheOptimumOfSmallGraphs) {
  Random random(4);
  Envelope best_sum;
  Envelope found_sum;
  for (int round = 0; round < 25; ++round) {
    const Graph graph = random_connected(7, random.below(6), random);
    std::vector<Vertex> order = Permutation::identity(7).old_of_new();
    Envelope best{99, 99};
    do {
      const Envelope own = envelope(graph, Permutation::from_old_of_new(order));
      best = {std::min(best.bandwidth, own.bandwidth), std::min(best.profile, own.profile)};
    } while (std::next_permutation(order.begin(), order.end()));
    best_sum = {best_sum.bandwidth + best.bandwidth, best_sum.profile + best.profile};
    found_sum.bandwidth += envelope(graph, gps_rcm(graph, with_preset(Preset::Strong))).bandwidth;
    found_sum.profile += envelope(graph, sloan(graph, with_preset(Preset::Strong))).profile;
  }
  EXPECT_LE(found_sum.bandwidth, best_sum.bandwidth + 2);
  EXPECT_LE(found_sum.profile, best_sum.profile + 2);
}

TEST(Sloan, EveryStepKnowsItsTrueProfileAndNeverRaisesIt) {
  Random random(5);
  std::array<std::int64_t, 3> gains{};
  for (int round = 0; round < 100; ++round) {
    const Graph graph = with_random_weights(random_connected(3 + random.below(50), random.below(60), random),
                                            1 + round % 4, random);
    detail::Buffer<float> guide(graph.size());
    for (float& priority : guide) priority = static_cast<float>(random.below(50));
    detail::Skyline skyline = detail::FrontGrower(detail::view_of(graph)).grow(0, guide, 50, 1);
    ASSERT_EQ(skyline.profile, envelope_of(graph, skyline.order).profile);
    detail::Exchanger exchanger(detail::view_of(graph), skyline, 1 + round);
    const std::array steps{&detail::Exchanger::move_up, &detail::Exchanger::move_down,
                           &detail::Exchanger::mirror};
    for (int step = 0; step < 6; ++step) {
      const std::int64_t before = skyline.profile;
      (exchanger.*steps[step % 3])();
      ASSERT_EQ(skyline.profile, envelope_of(graph, skyline.order).profile);
      ASSERT_LE(skyline.profile, before);
      gains[step % 3] += before - skyline.profile;
    }
  }
  EXPECT_GT(gains[0], 0);
  EXPECT_GT(gains[1], 0);
}

TEST(Band, AShuffledPathReturnsToBandwidthOne) {
  Random random(6);
  for (const auto order : {gps_rcm, sloan}) {
    for (const Preset preset : all_presets()) {
      for (const Vertex size : {2, 3, 4, 101, 1000}) {
        const Graph graph = shuffled(side_by_side(copies(path(size), 3), path(1)), random);
        ASSERT_EQ(envelope(graph, order(graph, with_preset(preset))).bandwidth, 1);
      }
    }
  }
}

TEST(Band, AnOrderIsReversedIfThatLowersItsProfile) {
  const Graph star = Graph::from_edges(4, {{0, 1}, {0, 2}, {0, 3}});
  for (const detail::Order& order : {detail::Order{0, 1, 2, 3}, detail::Order{3, 2, 1, 0}})
    EXPECT_EQ(measured(detail::view_of(star), order).order.back(), 0);
}

}  // namespace
}  // namespace terrace::testing
