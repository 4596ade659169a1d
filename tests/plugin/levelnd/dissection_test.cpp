#include "levelnd/dissection/dissection.hpp"

#include <gtest/gtest.h>

#include "base/graph/scratch.hpp"
#include "levelnd/elimination/amd.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "test_support/brute_force.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/matchers.hpp"
#include "test_support/plain_amd.hpp"

namespace terrace::testing {
namespace {

double flops_of(const Graph& graph, const Options& options = {}) {
  return factor_size(graph, level_nd(graph, options)).flops;
}

detail::CostedOrder dissect_all(const detail::ReducedGraph& reduced, const detail::Policy& policy) {
  return dissect(reduced, reduced.free_vertices(), first_ancestry(policy.main()), policy, {});
}

// The mixtures have the hubs and the large fronts for which the greedy stages take short cuts.
TEST(Dissection, ItsOwnFlopCountIsExact) {
  Random random(1);
  int exact_counts = 0;
  for (int round = 0; round < 120; ++round) {
    const Graph graph = round < 42 ? with_random_weights(assorted(round, 900, random), 1 + round % 2, random)
                                   : random_mixture(round, 2500).graph;
    const detail::ReducedGraph reduced(detail::view_of(graph), detail::VertexFlags(graph.size()));
    detail::Policy policy = detail::policy_of(with_preset(all_presets()[round % (round < 42 ? 4 : 2)]));
    for (detail::Strategy& attempt : policy.attempts) attempt.assembly.counts_exactly = true;
    for (const detail::CostedOrder& inner :
         {dissect_all(reduced, policy), order_greedily(reduced, reduced.free_vertices())}) {
      const detail::CostedOrder result = reduced.expand(inner, 0);
      const double flops = factor_size(graph, detail::permutation_of(result.order)).flops;
      // Dense rows that were set aside only add to the count.
      ASSERT_TRUE(result.is_exact ? result.flops == flops : result.flops <= flops) << round;
      exact_counts += static_cast<int>(result.is_exact);
    }
  }
  EXPECT_GT(exact_counts, 160);
}

TEST(Dissection, AnnealingPaysOnALongBodyAndKnowsItsFlops) {
  const Graph graph = grid(120, 11, 11, true);
  const detail::ReducedGraph reduced(detail::view_of(graph), detail::VertexFlags(graph.size()));
  detail::Policy policy = detail::policy_of({});
  const auto order_with = [&](double annealing) {
    policy.attempts[0].assembly.annealing = annealing;
    return dissect_all(reduced, policy);
  };
  const detail::CostedOrder annealed = order_with(0.03);
  const double flops = factor_size(graph, detail::permutation_of(annealed.order)).flops;
  EXPECT_NEAR(annealed.flops / flops, 1, 0.01);
  EXPECT_LT(flops, 0.85 * order_with(0).flops);
}

TEST(Dissection, AutoLeavesASupernodalSolverFewSingletonSupernodes) {
  const Graph graph = grid(24, 24, 24);
  const auto count_leaves = [&](const Options& options) {
    const std::vector<Vertex> parents = factor_pattern(graph, level_nd(graph, options)).parent;
    return graph.size() + 1 - std::set(parents.begin(), parents.end()).size();
  };
  EXPECT_LT(count_leaves(with_preset(Preset::Auto)), count_leaves({}) / 2);
  EXPECT_LT(flops_of(graph, with_preset(Preset::Auto)), 1.15 * flops_of(graph));
}

TEST(Dissection, IsNeverWorseThanAmdOrCamdOnTheRows) {
  Random random(2);
  for (int round = 0; round < 70; ++round) {
    const Graph graph = with_random_weights(
        assorted(round, 5 + random.below(round % 5 == 0 ? 2500 : 900), random), 1 + round % 3, random);
    Options options = with_preset(round % 5 == 0 ? Preset::Strong : Preset::Default);
    if (round % 4 == 0) options.last = Permutation::identity(1 + random.below(graph.size() / 2)).old_of_new();
    const Vertex last_rows =
        std::accumulate(graph.weights().begin(), graph.weights().begin() + options.last.size(), 0);
    const Graph rows = expanded(graph);
    ASSERT_LE(flops_of(graph, options),
              factor_size(rows, plain_amd(rows, Permutation::identity(last_rows).old_of_new())).flops)
        << round;
  }
}

TEST(Dissection, AutoSpendsMoreWhereMoreIsRepaid) {
  const Graph graph = grid(90, 90);
  Options options = with_preset(Preset::Auto);
  const double once = flops_of(graph, options);
  options.solver = SolverKind::Simplicial;
  const double simplicial = flops_of(graph, options);
  options.factorizations = 1000;
  EXPECT_LT(simplicial, once);
  EXPECT_LT(flops_of(graph, options), simplicial);
  options.factorizations = 0;
  EXPECT_THAT([&] { level_nd(graph, options); }, fails_with("factorizations is 0"));
}

// Reading the long rows once for each clique would take minutes.
TEST(Dissection, AFewLongRowsThatComeLastAreCheap) {
  Random random(9);
  constexpr Vertex kRows = 100'000;
  const Graph graph = bordered(Graph::from_edges(kRows, {}), 40, kRows / 2, kRows, random);
  Options options = with_preset(Preset::Fast);
  for (Vertex row = kRows; row < graph.size(); ++row) options.last.push_back(row);
  EXPECT_EQ(factor_size(graph, level_nd(graph, options)).nonzeros,
            graph.size() + graph.edge_count() + 40 * 39 / 2);
}

TEST(Dissection, StrongIsNoWorseThanDefault) {
  Random random(8);
  for (int round = 0; round < 42; ++round) {
    const Graph graph = assorted(round, 160 + random.below(400), random);
    ASSERT_LE(flops_of(graph, with_preset(Preset::Strong)), flops_of(graph)) << round;
  }
}

TEST(Dissection, KeepsUpWithAmdOnALongStrip) {
  Random random(3);
  const Graph strip = shuffled(grid(30'000, 4, 2, true), random);
  EXPECT_LE(flops_of(strip), factor_size(strip, plain_amd(strip)).flops);
}

TEST(Dissection, EliminatesABandFromBothEnds) {
  Random random(3);
  for (const Vertex width : {1, 30}) {
    const Graph graph = shuffled(band(6000, width), random);
    const std::vector<Vertex> parents = factor_pattern(graph, level_nd(graph)).parent;
    std::vector<Vertex> depths(graph.size(), 1);
    for (Vertex column = graph.size() - 2; column >= 0; --column) depths[column] += depths[parents[column]];
    EXPECT_LT(*std::max_element(depths.begin(), depths.end()), 0.55 * graph.size());
    EXPECT_LE(flops_of(graph), factor_size(graph, plain_amd(graph)).flops);
  }
}

TEST(Dissection, AmdGivesNoEstimateThatLeavesWeightsOut) {
  Graph graph = grid(20, 20);
  graph.set_weights(std::vector<Weight>(graph.size(), 50));
  EXPECT_EQ(amd_order_of(detail::view_of(graph), detail::VertexFlags(graph.size())).estimated_flops, 0);
}

TEST(Dissection, AutoDoesNotMistakeABarForACheapGraph) {
  Random random(5);
  const Graph bar = shuffled(grid(400, 14, 14, true), random);
  EXPECT_LT(flops_of(bar, with_preset(Preset::Auto)), 1.25 * flops_of(bar));
}

// Points that each see a few cameras near one place of a ring, as in bundle adjustment.
TEST(Dissection, OrdersHubsThatTouchOnlyThroughSatellites) {
  constexpr Vertex kCameras = 200;
  constexpr Vertex kSize = 6200;
  Random random(4);
  Edges edges;
  for (Vertex point = kCameras; point < kSize; ++point) {
    const Vertex place = random.below(kCameras);
    for (int view = 0; view < 4; ++view) edges.emplace_back(point, (place + random.below(12)) % kCameras);
  }
  const Graph graph = shuffled(Graph::from_edges(kSize, edges), random);
  EXPECT_LT(flops_of(graph), 1.02 * factor_size(graph, plain_amd(graph)).flops);
}

TEST(Dissection, BeatsAmdClearlyOnMeshesUnderAnyLabels) {
  Random random(4);
  for (const Graph& graph : {grid(20, 20, 20), grid(14, 14, 14, true), grid(120, 120)}) {
    const double amd = factor_size(graph, plain_amd(graph)).flops;
    for (const Preset preset : {Preset::Fast, Preset::Default, Preset::Strong})
      EXPECT_LT(flops_of(graph, with_preset(preset)), 0.8 * amd);
    EXPECT_NEAR(flops_of(shuffled(graph, random)) / flops_of(graph), 1, 0.1);
  }
}

TEST(Dissection, LeavesNoFillWhereNoneIsNeeded) {
  Random random(5);
  for (const Graph& graph :
       {random_connected(5000, 0, random), star(5000), clique(80), grid(900, 2, 1, true)}) {
    for (const Preset preset : all_presets()) {
      EXPECT_EQ(factor_size(graph, level_nd(graph, with_preset(preset))).nonzeros,
                graph.size() + graph.edge_count());
    }
  }
}

TEST(Dissection, KeepsEverySubtreeContiguous) {
  Random random(6);
  for (int round = 0; round < 16; ++round) {
    // The last two are dense enough for auto to move lone columns.
    const Graph graph = round < 14 ? assorted(round, 500, random) : grid(round - 3, 11, 11);
    const auto columns =
        plain_factor(graph, level_nd(graph, with_preset(round < 14 ? Preset::Default : Preset::Auto)));
    std::vector<Vertex> size(graph.size(), 1);
    std::vector<Vertex> first = Permutation::identity(graph.size()).old_of_new();
    for (Vertex column = 0; column < graph.size(); ++column) {
      ASSERT_EQ(column - first[column] + 1, size[column]) << round;
      if (columns[column].empty()) continue;
      const Vertex parent = *columns[column].begin();
      size[parent] += size[column];
      first[parent] = std::min(first[parent], first[column]);
    }
  }
}

TEST(Dissection, WeightsDoAsWellAsTheRowsTheyStandFor) {
  Random random(7);
  const Graph graph = with_random_weights(grid(40, 40), 6, random);
  EXPECT_NEAR(flops_of(graph) / flops_of(expanded(graph)), 1, 0.05);
  EXPECT_LT(flops_of(graph), 0.95 * factor_size(graph, level_nd(grid(40, 40))).flops);
}

TEST(Dissection, SeesTheBlockThatComesLast) {
  const Graph cube = grid(16, 16, 16);
  Options options;
  for (Vertex vertex = 15 * 16 * 16; vertex < cube.size(); ++vertex) options.last.push_back(vertex);
  std::vector<Vertex> blind = level_nd(grid(16, 16, 15)).old_of_new();
  blind.insert(blind.end(), options.last.begin(), options.last.end());
  EXPECT_LT(flops_of(cube, options), 0.9 * factor_size(cube, Permutation::from_old_of_new(blind)).flops);
}

TEST(Dissection, DissectsASparseSchurComplement) {
  // A saddle point whose first block is diagonal: one unknown on each edge of a mesh of constraints.
  const Graph mesh = grid(14, 14, 14);
  Edges couplings;
  Vertex size = mesh.size();
  for (const auto& [one, other] : edges_of(mesh)) {
    couplings.insert(couplings.end(), {{size, one}, {size, other}});
    ++size;
  }
  Options options;
  options.last = Permutation::identity(mesh.size()).old_of_new();
  EXPECT_EQ(flops_of(Graph::from_edges(size, couplings), options),
            flops_of(mesh) + 9 * static_cast<double>(mesh.edge_count()));
}

}  // namespace
}  // namespace terrace::testing
