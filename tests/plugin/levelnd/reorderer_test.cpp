#include "terrace/reorderer.hpp"

#include <algorithm>

#include "base/support/buffer.hpp"
#include "base/support/profile.hpp"
#include "levelnd/reordering/repairable_order.hpp"
#include "test_support/matchers.hpp"
#include "test_support/sequences.hpp"

namespace terrace::testing {
namespace {

/// Drops, adds, reweighs and perhaps renumbers a few vertices, and drops and adds a few edges.
Graph edited(const Graph& graph, Random& random, std::vector<Vertex>& old_of_vertex) {
  const Vertex few = 1 + graph.size() / 100;
  old_of_vertex = Permutation::identity(graph.size()).old_of_new();
  for (Vertex count = random.below(few + 1); count > 0 && old_of_vertex.size() > 4; --count)
    old_of_vertex.erase(old_of_vertex.begin() + random.below(detail::count_of(old_of_vertex)));
  old_of_vertex.insert(old_of_vertex.end(), random.below(few + 1), -1);
  const Vertex size = detail::count_of(old_of_vertex);
  for (Vertex count = random.below(2) * size; count > 0; --count)
    std::swap(old_of_vertex[count - 1], old_of_vertex[random.below(count)]);
  std::vector<Vertex> vertex_of_old(graph.size(), -1);
  std::vector<Weight> weights(size, 1);
  Edges edges;
  for (Vertex vertex = 0; vertex < size; ++vertex) {
    const Vertex old = old_of_vertex[vertex];
    if (old >= 0) weights[vertex_of_old[old] = vertex] = random.below(size) == 0 ? 2 : graph.weights()[old];
    for (int count = old < 0 ? random.below(4) : 0; count > 0; --count)
      edges.emplace_back(vertex, random.below(size));
  }
  for (const auto& [one, other] : edges_of(graph)) {
    if (std::min(vertex_of_old[one], vertex_of_old[other]) >= 0 && random.below(4 * size) >= few)
      edges.emplace_back(vertex_of_old[one], vertex_of_old[other]);
  }
  for (Vertex count = random.below(few + 1); count > 0; --count)
    edges.emplace_back(random.below(size), random.below(size));
  Graph result = Graph::from_edges(size, edges);
  result.set_weights(weights);
  return result;
}

TEST(Reorderer, KnowsItsFillExactlyThroughRandomEdits) {
  Random random(1);
  for (int kind = 0; kind < 24; ++kind) {
    Graph graph = side_by_side(assorted(kind, 100 + random.below(900), random), path(4));
    Options options = with_preset(kind % 5 == 0 ? Preset::Fast : Preset::Default);
    if (kind % 4 == 3) options.last = {2, 0};
    Reorderer reorderer(options);
    std::vector<Vertex> map(graph.size(), -1);
    for (int step = 0; step < 25; ++step, graph = edited(graph, random, map)) {
      const Permutation order = reorderer.order(graph, map);
      const FactorSize factor = factor_size(graph, order);
      ASSERT_EQ(reorderer.factor_size().nonzeros, factor.nonzeros) << kind << ' ' << step;
      ASSERT_NEAR(reorderer.factor_size().flops, factor.flops, 1e-12 * factor.flops);
      ASSERT_THAT(order.old_of_new(), ends_with(options.last));
    }
  }
}

TEST(Reorderer, GivesTheSameOrdersOnATeam) {
  const Sequence next = moving_contact(grid(150, 150, 1, true));
  Options options;
  options.threads = 1;
  Reorderer alone(options);
  options.threads = 3;
  Reorderer threaded(options);
  EXPECT_EQ(threaded.order(grid(150, 150, 1, true)).old_of_new(),
            alone.order(grid(150, 150, 1, true)).old_of_new());
  detail::Profile profile;
  for (int step = 0; step < 30; ++step) {
    const Graph graph = next();
    const Permutation expected = alone.order(graph);
    const detail::ProfileScope scope(&profile);
    ASSERT_EQ(threaded.order(graph).old_of_new(), expected.old_of_new()) << step;
  }
  EXPECT_GT(profile.times().total(detail::Phase::Wait), 0) << "no team has started";
}

TEST(Reorderer, StaysCloseToAFreshOrderAndSeldomMakesOne) {
  const Graph mesh = grid(90, 80, 1, true);
  for (const Sequence& next :
       {moving_contact(mesh), growing_crack(mesh), local_refinement(mesh), pose_graph(8000)}) {
    Reorderer reorderer;
    detail::Profile profile;
    for (int step = 0; step < 40; ++step) {
      const Graph graph = next();
      const detail::ProfileScope scope(&profile);
      reorderer.order(graph);
      if (step % 4 == 3) {
        EXPECT_LT(reorderer.factor_size().flops, 1.2 * factor_size(graph, level_nd(graph)).flops);
      }
    }
    EXPECT_LE(profile.plans().at({0, "fresh start"}).pieces, 8);
  }
}

TEST(Reorderer, KeepsTheOrderOfTheSameGraphAndForgetsItForAnother) {
  Reorderer reorderer;
  for (const Graph& graph : {grid(30, 30), Graph(), grid(9, 10, 10), path(1)})
    EXPECT_EQ(reorderer.order(graph).old_of_new(), level_nd(graph).old_of_new());
  const Sequence next = moving_contact(grid(40, 40));
  for (int step = 0; step < 9; ++step) {
    const Graph graph = next();
    const Permutation order = reorderer.order(graph);
    EXPECT_EQ(reorderer.order(graph).old_of_new(), order.old_of_new());
  }
}

TEST(Reorderer, AWrongMapChangesNothing) {
  Reorderer reorderer;
  const Graph graph = path(3);
  const Permutation order = reorderer.order(graph);
  const auto ordering = [&](const std::vector<Vertex>& map) {
    return [&, map] { reorderer.order(graph, map); };
  };
  EXPECT_THAT(ordering({0, 1}), fails_with("the map has 2 entries"));
  EXPECT_THAT(ordering({0, 1, 1}), fails_with("old vertex 1 twice"));
  EXPECT_THAT(ordering({0, 1, 3}), fails_with("the last graph had 3"));
  EXPECT_THAT(ordering({0, 1, -2}), fails_with("old vertex -2"));
  EXPECT_EQ(reorderer.order(graph).old_of_new(), order.old_of_new());
}

TEST(Reorderer, AVertexLeavesTheMultisectorOnceItsEdgeHasGone) {
  const Graph mesh = grid(40, 40);
  const detail::RepairableOrder first = divide_into_subdomains(detail::view_of(mesh), level_nd(mesh));
  Edges edges = edges_of(mesh);
  edges.emplace_back(first.subdomains.front().order[0], first.subdomains.back().order[0]);
  const Graph linked = Graph::from_edges(mesh.size(), edges);
  const auto repair = [](const detail::RepairableOrder& order, const Graph& old, const Graph& graph) {
    const std::vector<Vertex> same = Permutation::identity(graph.size()).old_of_new();
    return repaired(order, detail::view_of(graph),
                    find_changes(detail::view_of(old), detail::view_of(graph), same), {}, 0);
  };
  const detail::RepairableOrder second = repair(first, mesh, linked);
  EXPECT_EQ(second.multisector.size(), first.multisector.size() + 1);
  EXPECT_EQ(repair(second, linked, mesh).multisector.size(), first.multisector.size());
}

}  // namespace
}  // namespace terrace::testing
