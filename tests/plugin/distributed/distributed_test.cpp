// The dissection across ranks, with threads for ranks. tests/adapters/petsc/ranks_test.cpp runs it on MPI.
#include <gtest/gtest.h>

#include "base/support/profile.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/elements.hpp"
#include "test_support/matchers.hpp"
#include "test_support/thread_ranks.hpp"

namespace terrace::testing {
namespace {

/// Whatever the graph, it is cut across the ranks.
constexpr detail::DistributedLimits kNeverGathers{0, -1};
constexpr detail::DistributedLimits kNeverGathersACut{0, -1, false};

Options one_thread(Preset preset = Preset::Default) {
  Options options = with_preset(preset);
  options.threads = 1;
  return options;
}

/// The order, which must be the same on every layout and come with its true figures.
Permutation checked_order(const Graph& graph, const StoredPattern& pattern,
                          const Options& options = one_thread(),
                          const detail::DistributedLimits& limits = {0}) {
  const SpreadRun alone = order_on_ranks(pattern, {1}, options, limits);
  const detail::DistributedOrder& figures = alone.orders[0];
  EXPECT_EQ(alone.first_failed[0], -1);
  EXPECT_STREQ(figures.reason_to_gather, nullptr);
  Permutation order = alone.permutation();
  const FactorSize factor = factor_size(graph, order);
  EXPECT_EQ(figures.factor.nonzeros, factor.nonzeros);
  EXPECT_NEAR(figures.factor.flops, factor.flops, 1e-9 * factor.flops);
  EXPECT_EQ(figures.band.bandwidth, envelope(graph, order).bandwidth);
  EXPECT_EQ(figures.band.profile, envelope(graph, order).profile);
  for (const std::vector<int>& shares : {std::vector{1, 1}, {0, 5, 1, 0, 2}}) {
    const SpreadRun spread = order_on_ranks(pattern, shares, options, limits);
    EXPECT_TRUE(spread.permutation().old_of_new() == order.old_of_new()) << shares.size() << " ranks";
    EXPECT_EQ(spread.orders[0].factor.flops, figures.factor.flops);
  }
  return order;
}

double flops_over_one_process(const Graph& graph, const Permutation& order) {
  return factor_size(graph, order).flops / factor_size(graph, level_nd(graph)).flops;
}

/// The worse of cuts on one rank and in corridors.
double flops_over_one_process(const Graph& graph) {
  const StoredPattern pattern(graph);
  detail::DistributedLimits in_corridors{0};
  in_corridors.gathers_small_cuts = false;
  const double gathered = factor_size(graph, checked_order(graph, pattern)).flops;
  const double refined_apart =
      factor_size(graph, checked_order(graph, pattern, one_thread(), in_corridors)).flops;
  return std::max(gathered, refined_apart) / factor_size(graph, level_nd(graph)).flops;
}

/// A run on one rank, and what it has traced.
struct TracedRun : SpreadRun {
  explicit TracedRun(const StoredPattern& pattern, Preset preset = Preset::Default) {
    std::optional<detail::ProfileScope> scope;
    const auto trace = [&](int /*rank*/, bool starts) {
      starts ? void(scope.emplace(&profile)) : scope.reset();
    };
    SpreadRun::operator=(order_on_ranks(pattern, {1}, one_thread(preset), {0}, trace));
  }

  /// Over all pieces on which the step of this name was carried out.
  [[nodiscard]] std::int64_t vertices_in(const char* step) const {
    const auto found = profile.plans().find({0, step});
    return found == profile.plans().end() ? 0 : found->second.vertices;
  }

  detail::Profile profile;
};

TEST(Distributed, MeshesFillAboutAsInOneProcess) {
  Random random(1);
  EXPECT_LT(flops_over_one_process(grid(26, 26, 26)), 1.08);
  EXPECT_LT(flops_over_one_process(shuffled(grid(130, 110, 1, true), random)), 1.12);
}

TEST(Distributed, HigherOrderMeshesAreCutByTheirCorners) {
  Random random(8);
  for (const auto& [mesh, corners] : {std::pair(simplex_elements(3, 3, 7, random), 8 * 8 * 8),
                                      std::pair(simplex_elements(2, 4, 28, random), 29 * 29)}) {
    const Graph graph = shuffled(mesh, random);
    // On the surface, some other vertices are not dominated either.
    EXPECT_NEAR(TracedRun(StoredPattern(graph)).vertices_in("corners"), corners, 0.2 * corners);
    EXPECT_LT(flops_over_one_process(graph), 1.15) << graph.size();
  }
  EXPECT_EQ(TracedRun(StoredPattern(grid(12, 12, 12, true))).vertices_in("corners"), 0);
}

TEST(Distributed, AHigherOrderMeshKeepsItsLastBlockAndDenseRows) {
  Random random(9);
  const Graph mesh = simplex_elements(2, 2, 40, random);
  const Graph graph = bordered(mesh, 2, mesh.size() / 2, mesh.size(), random);
  Options options = one_thread();
  options.last = {5, 3000, 3001, 77};
  const Permutation order = checked_order(graph, StoredPattern(graph), options);
  EXPECT_THAT(order.old_of_new(), ends_with(options.last));
  EXPECT_LT(flops_over_one_process(graph, order), 1.3);
}

TEST(Distributed, ALargeMeshHasManyPiecesAndCorridorsInTiles) {
  const Graph graph = grid(80, 80, 80);
  const StoredPattern pattern(graph);
  const TracedRun run(pattern, Preset::Fast);
  EXPECT_GT(run.vertices_in("corridor in tiles"), 80 * 80);
  EXPECT_GT(run.vertices_in("seams in tiles"), 80 * 80);
  EXPECT_GT(run.orders[0].piece_count, 42);
  EXPECT_LT(run.orders[0].factor.flops,
            1.12 * factor_size(graph, level_nd(graph, with_preset(Preset::Fast))).flops);
  EXPECT_TRUE(order_on_ranks(pattern, {3, 2}, one_thread(Preset::Fast)).permutation().old_of_new() ==
              run.permutation().old_of_new());
}

TEST(Distributed, ANetworkBesideAMeshIsLeftToOneRank) {
  Random random(10);
  const Graph graph = side_by_side(grid(120, 120), random_connected(6000, 1600, random));
  EXPECT_DOUBLE_EQ(order_on_ranks(StoredPattern(graph), {1}).orders[0].largest_share, 6000.0 / graph.size());
  EXPECT_LT(flops_over_one_process(graph), 1.1);
}

TEST(Distributed, AnyGraphGetsOneOrderOnAllLayouts) {
  Random random(2);
  for (int kind = 0; kind < 24; ++kind) {
    SCOPED_TRACE(kind);
    const Graph graph = shuffled(expanded(assorted(kind, 1 + random.below(700), random)), random);
    const Options options = one_thread(all_presets()[kind % all_presets().size()]);
    for (const auto& limits : {kNeverGathers, kNeverGathersACut})
      checked_order(graph, StoredPattern(graph), options, limits);
  }
}

TEST(Distributed, ThreadsAndManyRanksChangeNothing) {
  const StoredPattern pattern(grid(14, 13, 12));
  Options threaded;
  threaded.threads = 3;
  const SpreadRun many = order_on_ranks(pattern, std::vector(16, 1), one_thread());
  EXPECT_EQ(order_on_ranks(pattern, {1, 1}, threaded).permutation().old_of_new(),
            many.permutation().old_of_new());
  EXPECT_GE(many.orders[0].piece_count, 8);
}

TEST(Distributed, SharesOutComponentsAndFragments) {
  Random random(3);
  const Graph meshes = side_by_side(grid(50, 50), grid(12, 12, 12));
  for (const Graph& graph : {side_by_side(meshes, Graph::from_edges(3000, {})), copies(grid(6, 5), 200),
                             side_by_side(copies(grid(4, 4, 4), 100), grid(40, 40))}) {
    const Graph mixed = shuffled(graph, random);
    EXPECT_LT(flops_over_one_process(mixed), 1.15);
    EXPECT_LE(order_on_ranks(StoredPattern(mixed), {1}).orders[0].largest_share, 1.0 / 8);
  }
}

TEST(Distributed, ReadsAnyStorageOfThePattern) {
  Random random(4);
  const Graph graph = grid(12, 11, 10);
  StoredPattern upper(graph);
  StoredPattern mixed(Graph::from_edges(graph.size(), {}));
  for (Vertex row = 0; row < graph.size(); ++row) {
    std::vector<Vertex>& columns = upper.rows[row];
    columns.erase(columns.begin(), std::lower_bound(columns.begin(), columns.end(), row));
    for (const Vertex column : columns) {
      for (int copy = random.below(2); copy < 2; ++copy)
        random.below(2) == 0 ? mixed.rows[row].push_back(column) : mixed.rows[column].push_back(row);
    }
    mixed.rows[row].push_back(row);
  }
  const Permutation order = checked_order(graph, StoredPattern(graph));
  EXPECT_EQ(checked_order(graph, upper).old_of_new(), order.old_of_new());
  EXPECT_EQ(checked_order(graph, mixed).old_of_new(), order.old_of_new());
}

TEST(Distributed, KeepsBlocksWholeAndFindsSupervariables) {
  Random random(5);
  Graph nodes = grid(11, 10, 9);
  nodes.set_weights(std::vector<Weight>(nodes.size(), 3));
  const Graph rows = expanded(nodes);
  StoredPattern blocks(rows);
  blocks.block_size = 3;
  const std::vector<Vertex> order = checked_order(rows, blocks).old_of_new();
  for (Vertex place = 0; place < rows.size(); ++place)
    ASSERT_EQ(order[place], order[place - place % 3] / 3 * 3 + place % 3);
  EXPECT_EQ(checked_order(rows, StoredPattern(rows)).old_of_new(), order);
  EXPECT_EQ(TracedRun(StoredPattern(rows)).vertices_in("supervariables"), nodes.size());
  EXPECT_LT(
      flops_over_one_process(shuffled(expanded(with_random_weights(grid(12, 12, 12), 4, random)), random)),
      1.2);
}

TEST(Distributed, DenseRowsAndTheLastBlockGoLast) {
  const Graph mesh = grid(70, 70);
  Edges edges = edges_of(mesh);
  for (Vertex vertex = 0; vertex < mesh.size(); ++vertex)
    edges.emplace_back(vertex, mesh.size() + vertex % 3);
  const Graph graph = Graph::from_edges(mesh.size() + 3, edges);
  EXPECT_LT(flops_over_one_process(graph), 1.15);
  Options options = one_thread();
  options.last = {4000, 7, 2500};
  const std::vector<Vertex> order = checked_order(graph, StoredPattern(graph), options).old_of_new();
  EXPECT_THAT(order, ends_with(options.last));
  options.last = {graph.size()};
  EXPECT_EQ(order_on_ranks(StoredPattern(graph), {1, 1}, options).first_failed, std::vector({0, 0}));
}

TEST(Distributed, LeavesToOneRankWhatDistancesCannotCut) {
  Random random(6);
  for (const Graph& graph : {random_connected(5000, 500, random), random_connected(5000, 15000, random),
                             grid(4000, 4), clique(60), band(8000, 20)}) {
    for (const std::vector<int>& shares : {std::vector{1}, {2, 1}})
      EXPECT_STRNE(order_on_ranks(StoredPattern(graph), shares).orders[0].reason_to_gather, nullptr)
          << graph.size();
  }
}

TEST(Distributed, ALongPathTakesFewRounds) {
  Random random(7);
  const Graph graph = shuffled(path(1000000), random);
  const StoredPattern pattern(graph);
  EXPECT_LT(order_on_ranks(pattern, {1, 1}, one_thread()).rounds, 100);
  const SpreadRun forced = order_on_ranks(pattern, {1, 1}, one_thread(), kNeverGathers);
  EXPECT_LT(forced.rounds, 10000);
  EXPECT_EQ(factor_size(graph, forced.permutation()).nonzeros, 2 * graph.size() - 1);
}

}  // namespace
}  // namespace terrace::testing
