#include <gtest/gtest.h>

#include "base/support/profile.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "test_support/graphs.hpp"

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
  EXPECT_GT(profile.seconds()[static_cast<int>(detail::Phase::MaxFlow)], 0);
  EXPECT_NE(profile.text().find("level 1: "), std::string::npos);
}

}  // namespace
}  // namespace terrace::testing
