#include "dissection/dissection.hpp"

#include <amd.h>
#include <gtest/gtest.h>

#include "elimination/amd.hpp"
#include "support/parallel.hpp"
#include "test_support/brute_force.hpp"

namespace terrace::testing {
namespace {

Permutation plain_amd(const Graph& graph) {
  const std::vector<int> offsets(graph.offsets().begin(), graph.offsets().end());
  std::vector<int> indices = graph.neighbors();
  indices.push_back(0);  // AMD refuses a null array.
  std::vector<int> order(graph.size());
  amd_order(graph.size(), offsets.data(), indices.data(), order.data(), nullptr, nullptr);
  return Permutation::from_old_of_new(order);
}

double flops_of(const Graph& graph, const Options& options = {}) {
  return factor_size(graph, level_nd(graph, options)).flops;
}

TEST(Dissection, ItsOwnFlopCountIsExact) {
  Random random(1);
  for (int round = 0; round < 42; ++round) {
    const Graph graph = with_random_weights(assorted(round, 900, random), 1 + round % 2, random);
    const detail::Kernel kernel(detail::view_of(graph), detail::VertexFlags(graph.size()));
    const detail::DissectionEffort effort = detail::dissection_effort(all_presets()[round % 3]);
    detail::Milestone milestone([] {});
    std::optional<detail::Dissection> dissection;
    detail::run_in_team(1, [&] {
      dissection.emplace(kernel, detail::Piece::of(kernel.graph(), kernel.free_vertices(), kernel.halo()),
                         effort, Options(), false, milestone);
    });
    const detail::CostedOrder result = kernel.expand(dissection->result());
    ASSERT_EQ(result.flops, factor_size(graph, Permutation::from_old_of_new(result.order)).flops) << round;
  }
}

TEST(Dissection, IsNeverWorseThanAmd) {
  Random random(2);
  for (int round = 0; round < 70; ++round) {
    const Graph graph = assorted(round, 5 + random.below(1200), random);
    ASSERT_EQ(amd_order_of(detail::view_of(graph)).order, plain_amd(graph).old_of_new());
    const Options options = with_preset(round % 5 == 0 ? Preset::Strong : Preset::Default);
    ASSERT_LE(flops_of(graph, options), factor_size(graph, plain_amd(graph)).flops) << round;
  }
}

TEST(Dissection, StrongIsNoWorseThanDefault) {
  Random random(8);
  for (int round = 0; round < 42; ++round) {
    const Graph graph = assorted(round, 160 + random.below(400), random);
    ASSERT_LE(flops_of(graph, with_preset(Preset::Strong)), flops_of(graph)) << round;
  }
}

TEST(Dissection, StillComparesWithAmdWhenThatStartsLate) {
  Random random(3);
  const Graph strip = shuffled(grid(30'000, 4, 2, true), random);
  EXPECT_LE(flops_of(strip), factor_size(strip, plain_amd(strip)).flops);
}

TEST(Dissection, SharingOneLargeCutAmongThreadsChangesNothing) {
  // Large enough for the copy, the sweep and the contraction to run in slices.
  const Graph graph = grid(56, 55, 54);
  Options options = with_preset(Preset::Fast);
  options.threads = 1;
  const Permutation alone = level_nd(graph, options);
  options.threads = 7;
  EXPECT_EQ(level_nd(graph, options).old_of_new(), alone.old_of_new());
}

TEST(Dissection, BeatsAmdClearlyOnMeshesUnderAnyLabels) {
  Random random(4);
  for (const Graph& graph : {grid(20, 20, 20), grid(14, 14, 14, true), grid(120, 120)}) {
    const double amd = factor_size(graph, plain_amd(graph)).flops;
    for (const Preset preset : all_presets()) EXPECT_LT(flops_of(graph, with_preset(preset)), 0.8 * amd);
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
  for (int round = 0; round < 14; ++round) {
    const Graph graph = assorted(round, 500, random);
    const auto columns = plain_factor(graph, level_nd(graph));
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
