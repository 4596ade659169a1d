#include <gtest/gtest.h>

#include "base/support/profile.hpp"
#include "levelnd/policy/distributed_rules.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/policy/repair_rules.hpp"
#include "test_support/graphs.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

using Action = detail::Plan::Action;

/// A first piece of a solid with 100,000 vertices, or of a strip if the cut is narrow, after its first cut.
detail::PieceFacts cut_piece(const detail::Strategy& strategy, Vertex separator, double balance = 1) {
  detail::PieceFacts piece{{100'000, 1'400'000, 0}, first_ancestry(strategy), 60};
  piece.tried_class = plan_for(piece, strategy).effort_class;
  piece.cut = {separator, 1.0 * separator, balance};
  return piece;
}

TEST(Policy, EveryPieceComesToAnEndInAFewSteps) {
  Random random(1);
  for (int round = 0; round < 4000; ++round) {
    const detail::Strategy strategy = detail::policy_of(with_preset(all_presets()[round % 4])).main();
    const Vertex size = 50 + random.below(1 << random.below(24));
    detail::PieceFacts piece{{size, Offset{size} * (2 + random.below(60)), 1.0 * random.below(size)},
                             first_ancestry(strategy),
                             1 + random.below(300)};
    piece.above.is_in_network = round % 3 == 0;
    std::size_t steps = 0;
    for (detail::Plan plan = plan_for(piece, strategy);
         plan.action == Action::Cut || plan.action == Action::Greedy; plan = plan_for(piece, strategy)) {
      ASSERT_LE(++steps, strategy.classes.size() + 1) << round;
      const Vertex width = 1 + random.below(size / 3);
      if (plan.action == Action::Greedy) piece.greedy = {1.0 + random.below(4), 1};
      if (plan.action == Action::Cut) piece.tried_class = plan.effort_class;
      if (plan.action == Action::Cut && random.below(4) > 0) piece.cut = {width, 1.0 * width, 0.5};
    }
    ASSERT_TRUE(piece.cut || plan_for(piece, strategy).action == Action::Leaf);
  }
}

TEST(Policy, SplitsASolidTriesAStripGreedilyAndRefusesAChip) {
  const detail::Strategy strategy = detail::policy_of({}).main();
  EXPECT_EQ(plan_for(cut_piece(strategy, 2000), strategy).action, Action::Split);
  EXPECT_EQ(plan_for(cut_piece(strategy, 10), strategy).action, Action::Greedy);
  EXPECT_EQ(plan_for(cut_piece(strategy, 2000, 0.001), strategy).action, Action::Leaf);
}

TEST(Policy, AutoCutsAgainOnlyWhereTheSolverRepaysIt) {
  const detail::Strategy strategy = detail::policy_of(with_preset(Preset::Auto)).main();
  EXPECT_EQ(plan_for(cut_piece(strategy, 200), strategy).action, Action::Split);
  EXPECT_EQ(plan_for(cut_piece(strategy, 5000), strategy).action, Action::Cut);
}

const detail::Strategy& default_strategy() {
  static const detail::Strategy strategy = detail::policy_of({}).main();
  return strategy;
}

TEST(Policy, ShrinksAGraphOnlyIfEnoughVerticesGo) {
  EXPECT_TRUE(detail::is_worth_shrinking(1000, 100));
  EXPECT_FALSE(detail::is_worth_shrinking(1000, 10));
  EXPECT_FALSE(detail::is_worth_shrinking(0, 0));
}

TEST(Policy, TellsAHigherOrderMeshByAllItsMarks) {
  const detail::CornerFacts mesh{1'000'000, 5000, 70'000};
  EXPECT_TRUE(is_higher_order_mesh(mesh));
  EXPECT_TRUE(detail::may_be_higher_order_mesh(mesh.corners));
  EXPECT_FALSE(detail::may_be_higher_order_mesh(300));
  const std::vector<detail::CornerFacts> others{{1'000'000, 300, 4200},       // Few corners.
                                                {200'000, 5000, 70'000},      // They keep too many arcs.
                                                {1'000'000, 5000, 10'000},    // They form a tree.
                                                {9'000'000, 5000, 400'000}};  // They are too dense.
  for (const detail::CornerFacts& other : others)
    EXPECT_FALSE(is_higher_order_mesh(other)) << &other - others.data();
  EXPECT_TRUE(detail::is_worth_thinning(1000, 100'000));
  EXPECT_FALSE(detail::is_worth_thinning(20, 100'000));
}

TEST(Policy, TellsANetworkFromAMeshWithADenseBorder) {
  const detail::GraphFacts mesh{10'000, 60'000};
  const detail::GraphFacts roads{10'000, 25'000, 0.6};
  const detail::GraphFacts bordered{10'000, 80'000, 0, 10, 10'000, 0};
  const detail::GraphFacts linked_hubs{10'000, 80'000, 0, 100, 10'000, 2000};
  const detail::GraphFacts stars{10'000, 40'000, 0, 100, 15'000, 0};
  EXPECT_FALSE(has_many_hubs(mesh));
  EXPECT_TRUE(has_many_hubs(bordered));
  for (const detail::GraphFacts& graph : {mesh, bordered}) EXPECT_FALSE(is_network(graph)) << graph.arcs;
  for (const detail::GraphFacts& graph : {roads, linked_hubs, stars})
    EXPECT_TRUE(is_network(graph)) << graph.arcs;
  EXPECT_TRUE(is_mostly_satellites(stars, 9900));
  EXPECT_FALSE(is_mostly_satellites(stars, 5000));
  EXPECT_FALSE(is_mostly_satellites(mesh, 9900));
  EXPECT_TRUE(detail::is_dense_row(300, 10'000, false));
  EXPECT_FALSE(detail::is_dense_row(300, 10'000, true));
  EXPECT_TRUE(detail::is_dense_row(3000, 10'000, true));
}

TEST(Policy, AutoStartsWithAmdOnlyOnAMeshOfSingleRows) {
  const detail::Policy policy = detail::policy_of(with_preset(Preset::Auto));
  const detail::GraphFacts mesh{10'000, 60'000};
  EXPECT_GT(limit_for_starting_with_amd(mesh, 10'000, policy).value_or(0), policy.amd_suffices_below);
  EXPECT_EQ(limit_for_starting_with_amd({10'000'000, 60'000'000}, 10'000'000, policy),
            policy.amd_suffices_below);
  EXPECT_FALSE(limit_for_starting_with_amd(mesh, 30'000, policy));
  EXPECT_FALSE(limit_for_starting_with_amd({10'000, 25'000, 0.6}, 10'000, policy));
  EXPECT_FALSE(limit_for_starting_with_amd({10'000, 60'000, 0, 1}, 10'000, policy));
  EXPECT_TRUE(merges_singletons_after_amd({10'000, 60'000}, 1e8, policy));
  EXPECT_FALSE(merges_singletons_after_amd({10'000, 60'000}, 1e6, policy));
  EXPECT_FALSE(merges_singletons_after_amd({10'000, 200'000}, 1e9, policy));
  EXPECT_FALSE(merges_singletons_after_amd({10'000, 60'000}, 1e8, detail::policy_of({})));
}

TEST(Policy, ExpectsLessGrowthFromASampleOfAPlaneMesh) {
  const detail::PieceSize sample{40'000, 440'000};
  EXPECT_LT(extrapolate_flops_per_visit(sample, 400 * sample.visits()), 4 * 400);
  EXPECT_GT(extrapolate_flops_per_visit(sample, 9000 * sample.visits()), 6 * 9000);
}

TEST(Policy, AsksAmdOnlyWhereItMayWin) {
  const detail::AmdUse use = detail::policy_of({}).amd;
  EXPECT_TRUE(asks_amd({1000, 0, 1e9, 1e4}, use));                   // Small.
  EXPECT_TRUE(asks_amd({100'000, 0, 5e6, 1e6}, use));                // It hardly fills.
  EXPECT_FALSE(asks_amd({100'000, 0, 1e9, 1e6}, use));               // It fills much.
  EXPECT_FALSE(asks_amd({100'000, 0, 1.01e6, 1e6}, use));            // No order is much better.
  EXPECT_FALSE(asks_amd({100'000, 0, 5e6, 1e6, true}, use));         // Our own greedy order has competed.
  EXPECT_TRUE(asks_amd({100'000, 9, 5e6, 1e6, true, 10}, use));      // With hubs, that says little.
  EXPECT_FALSE(asks_amd({100'000, 9, 5e6, 1e6, false, 1000}, use));  // They would take AMD too long.
  EXPECT_FALSE(asks_amd({1000, 0, 1e9, 1e4}, detail::policy_of(with_preset(Preset::Fast)).amd));
}

TEST(Policy, FitsTheStrategyToTheGraph) {
  const detail::Strategy& strategy = default_strategy();
  EXPECT_EQ(fitted_to(100'000, strategy).leaf_size, strategy.leaf_size);
  EXPECT_LT(fitted_to(500, strategy).leaf_size, strategy.leaf_size);
  EXPECT_DOUBLE_EQ(annealing_steps(2e5, strategy.assembly), 2 * annealing_steps(1e5, strategy.assembly));
  EXPECT_EQ(annealing_steps(2e9, strategy.assembly), annealing_steps(1e9, strategy.assembly));
  detail::Ancestry above = first_ancestry(strategy);
  EXPECT_FALSE(starts_with_greedy_order(100'000, above, strategy));
  above.is_in_network = true;
  EXPECT_TRUE(starts_with_greedy_order(100'000, above, strategy));
  EXPECT_FALSE(starts_with_greedy_order(50, above, strategy));
}

TEST(Policy, EffortFallsAndLeavesGrowDownTheTree) {
  const detail::Strategy& strategy = default_strategy();
  detail::PieceFacts piece = cut_piece(strategy, 2000);
  const detail::Ancestry second = piece.above = ancestry_below(piece, strategy);
  EXPECT_EQ(second.separators, 1);
  EXPECT_DOUBLE_EQ(second.importance, 1);
  piece.cut = {20, 20, 1};
  detail::Ancestry deep = ancestry_below(piece, strategy);
  EXPECT_GT(deep.importance, 0.5) << "one narrow place must not starve what lies below it";
  EXPECT_LT(deep.importance, 1);
  deep.importance = 0.001;
  EXPECT_EQ(leaf_size(second, 100'000, strategy), strategy.leaf_size);
  EXPECT_GT(leaf_size(deep, 100'000, strategy), strategy.leaf_size);
  EXPECT_GT(leaf_size(second, 10'000'000, strategy), strategy.leaf_size);
  EXPECT_GT(inherited_searches(second, strategy), inherited_searches(deep, strategy));
  deep.separators = detail::kDeepestLevel;
  EXPECT_EQ(leaf_size(deep, 100'000, strategy), 100'000);
  EXPECT_EQ(plan_for({{1000, 6000}, ancestry_of_subdomain(1e4, strategy)}, strategy).effort.hierarchies, 0);
  EXPECT_GT(strategy.classes[multilevel_class(strategy)].effort.hierarchies, 0);
}

TEST(Policy, SparesTheMultilevelCutWhereLevelSetsSuffice) {
  const detail::Strategy& strategy = default_strategy();
  detail::PieceFacts piece{{100'000, 1'400'000}, first_ancestry(strategy), 30};
  const auto hierarchies = [&] { return plan_for(piece, strategy).effort.hierarchies; };
  EXPECT_GT(hierarchies(), 0);
  piece.search_depth = 400;
  EXPECT_EQ(hierarchies(), 0);
  piece.has_hubs = true;
  EXPECT_GT(hierarchies(), 0);
  piece.above.coarsening_gain = 0.9;
  EXPECT_EQ(hierarchies(), 0);
}

TEST(Policy, JudgesCuts) {
  const detail::Strategy& strategy = default_strategy();
  EXPECT_TRUE(is_thin(cut_piece(strategy, 14)));
  EXPECT_FALSE(is_thin(cut_piece(strategy, 20)));
  EXPECT_TRUE(is_useful(detail::CutFacts{10, 10, 0.1}));
  EXPECT_FALSE(is_useful(detail::CutFacts{10, 10, 0.01}));
  EXPECT_TRUE(detail::is_dominant(90, 100) && !detail::is_dominant(60, 100));
  EXPECT_TRUE(detail::is_worth_refining(105, 100) && !detail::is_worth_refining(150, 100));
  EXPECT_TRUE(detail::is_worth_another_flow(100, 90) && !detail::is_worth_another_flow(100, 99));
  EXPECT_TRUE(detail::needs_extra_hierarchies(2) && !detail::needs_extra_hierarchies(1.1));
  EXPECT_TRUE(detail::has_coarsening_stalled(100, 95) && !detail::has_coarsening_stalled(100, 50));
}

TEST(Policy, NoRankGetsMoreThanABoundedShareOfAnyGraph) {
  for (Vertex size = detail::least_distributed_rows(); size < 1'000'000'000; size *= 2) {
    const detail::SizeLimits limits = size_limits_for(size, size, default_strategy());
    EXPECT_LE(limits.largest_piece, std::min(size / 8, 1 << 17));
    EXPECT_LE(std::max(limits.largest_coarse_graph, limits.largest_gathered_cut), 1 << 16);
    EXPECT_LE(limits.largest_irregular, 500'000);
    EXPECT_LE(limits.largest_corridor / tile_count(limits.largest_corridor, 10, limits), 150'000);
    EXPECT_GE(tile_count(1e6, in_narrow_corridor(detail::CutEffort{}).corridor_width, limits),
              tile_count(1e6, 10, limits));
  }
  const detail::Policy whole = detail::policy_of({});
  EXPECT_EQ(policy_for_share(0.1, whole).main().assembly.subdomains, whole.main().assembly.subdomains / 10);
  EXPECT_GT(distributed_annealing_steps(1e5, whole.main().assembly),
            annealing_steps(1e5, whole.main().assembly));
}

TEST(Policy, LeavesToOneRankWhatItOrdersBetter) {
  const detail::Strategy& strategy = default_strategy();
  const detail::SizeLimits limits = size_limits_for(200'000, 200'000, strategy);
  EXPECT_TRUE(is_cut_across_ranks({100'000, 600'000}, 0, limits));
  EXPECT_FALSE(is_cut_across_ranks({100'000, 250'000}, 0.6, limits));
  EXPECT_FALSE(is_cut_across_ranks({5000, 30'000}, 0, limits));
  detail::PieceFacts piece = cut_piece(strategy, 2000);
  EXPECT_TRUE(is_split_across_ranks(piece, limits));
  EXPECT_FALSE(is_split_across_ranks(cut_piece(strategy, 10), limits));
  EXPECT_FALSE(is_split_across_ranks(cut_piece(strategy, 2000, 0.001), limits));
  piece.cut->coarsening_gain = detail::distributed_coarsening_gain(5, 1);
  EXPECT_FALSE(is_split_across_ranks(piece, limits));
  EXPECT_EQ(detail::reason_to_gather(0.1, 0.05), nullptr);
  EXPECT_THAT(detail::reason_to_gather(0.9, 0.05), HasSubstr("long and thin"));
  EXPECT_THAT(detail::reason_to_gather(0.1, 0.5), HasSubstr("no small separators"));
}

TEST(Policy, ReadsASearchAcrossRanks) {
  using detail::Connectivity;
  EXPECT_EQ(detail::connectivity_of(1000, 1000), Connectivity::Connected);
  EXPECT_EQ(detail::connectivity_of(980, 1000), Connectivity::NearlyConnected);
  EXPECT_EQ(detail::connectivity_of(500, 1000), Connectivity::Disconnected);
  EXPECT_EQ(detail::connectivity_of(20, 1000), Connectivity::Fragmented);
  EXPECT_GT(detail::search_depth_limit(1'000'000), 2000) << "the depth of a square grid";
  EXPECT_LT(detail::search_depth_limit(1'000'000), 100'000) << "that of a strip";
  const detail::CutEffort wide = default_strategy().classes[2].effort;
  EXPECT_EQ(corridor_levels(wide, 1000), wide.corridor_width);
  EXPECT_LT(corridor_levels(wide, 20), 10);
  EXPECT_LT(across_seams(wide).corridor_width, wide.corridor_width);
}

TEST(Policy, RepairsSmallChangesUntilTheyAddUp) {
  const detail::Drift first = detail::first_drift(100);
  EXPECT_FALSE(drift_after_change(first, 500, 1000));
  EXPECT_FALSE(drift_after_change(first, 5, 0));
  EXPECT_FALSE(needs_fresh_order(first, 103));
  EXPECT_TRUE(needs_fresh_order(first, 120));
  EXPECT_TRUE(needs_fresh_order(first, 80));
  int steps = 0;
  for (detail::Drift drift = first; steps < 1000 && !needs_fresh_order(drift, 100); ++steps)
    drift = drift_after_change(drift, 1, 1'000'000).value();
  EXPECT_THAT(steps, ::testing::AllOf(::testing::Gt(20), ::testing::Lt(200)));
  EXPECT_GT(drift_after_fresh_order(first, 100, 101).allowance, first.allowance);
  EXPECT_LT(drift_after_fresh_order(first, 130, 100).allowance, first.allowance);
  EXPECT_EQ(drift_after_fresh_order(first, 100, 101).first_flops, 100);
  EXPECT_TRUE(detail::is_stale(400, 100) && !detail::is_stale(400, 10));
  EXPECT_GT(detail::kept_subdomain_size(100), 1);
  EXPECT_EQ(detail::kept_subdomain_size(2'000'000), 2 * detail::kept_subdomain_size(1'000'000));
  EXPECT_GT(detail::repair_annealing_steps(200), detail::repair_annealing_steps(100));
}

TEST(Profile, TracesEachLevelAndChangesNothing) {
  const Graph graph = grid(30, 30, 12);
  Options options;
  options.threads = 3;
  const Permutation expected = level_nd(graph, options);
  detail::Profile profile;
  {
    const detail::ProfileScope scope(&profile);
    EXPECT_EQ(level_nd(graph, options).old_of_new(), expected.old_of_new());
  }
  EXPECT_EQ(profile.plans().at({0, "split"}).vertices, graph.size());
  EXPECT_EQ(profile.plans().at({1, "split"}).pieces, 2);
  EXPECT_GT(profile.times().total(detail::Phase::MaxFlow), 0);
  EXPECT_THAT(profile.text(), HasSubstr("level 1: "));
}

}  // namespace
}  // namespace terrace::testing
