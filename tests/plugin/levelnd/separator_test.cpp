#include "terrace/separator.hpp"
#include "terrace/metrics.hpp"

#include <gtest/gtest.h>

#include "levelnd/separator/corridor.hpp"
#include "levelnd/separator/sweep.hpp"
#include "levelnd/separator/vertex_cut.hpp"
#include "levelnd/separator/vertex_moves.hpp"
#include "test_support/brute_force.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

using detail::Bisection;
using detail::Buffer;
using detail::kBlack;
using detail::kSeparator;
using detail::kWhite;
using detail::Side;

bool separates(const Graph& graph, const Buffer<Side>& side) {
  const Edges edges = edges_of(graph);
  return std::none_of(edges.begin(), edges.end(),
                      [&](auto edge) { return side[edge.first] + side[edge.second] == kBlack + kWhite; });
}

bool is_minimal(const Graph& graph, const Buffer<Side>& side) {
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    std::set<Side> seen;
    for (const Vertex neighbor : neighbors_of(graph, vertex)) seen.insert(side[neighbor]);
    if (side[vertex] == kSeparator && seen.count(kBlack) + seen.count(kWhite) < 2) return false;
  }
  return true;
}

detail::CutGraph cut_graph(const Graph& graph) {
  return {detail::view_of(graph), graph.weights().data()};
}

void expect_valid(const Graph& graph, const Bisection& cut) {
  EXPECT_TRUE(separates(graph, cut.side));
  const Bisection recounted =
      Bisection::from_sides(cut_graph(graph), [&](Vertex vertex) { return cut.side[vertex]; });
  EXPECT_EQ(cut.size.separator, recounted.size.separator);
  EXPECT_EQ(cut.size.load, recounted.size.load);
  EXPECT_THAT(cut.separator, UnorderedElementsAreArray(recounted.separator));
}

std::vector<detail::Distances> far_sources(const Graph& graph, int count) {
  std::vector<detail::Distances> sources{detail::distances_from(detail::view_of(graph), 0)};
  add_far_sources(detail::view_of(graph), sources, count);
  return sources;
}

TEST(LevelSets, HalfLevelsDifferByAtMostTwoAcrossAnEdge) {
  Random random(1);
  const Graph graph = random_connected(200, 150, random);
  const auto sources = far_sources(graph, 2);
  int largest = 0;
  for (const auto& [one, other] : edges_of(graph)) {
    ASSERT_LE(std::abs(sources[0][one] - sources[0][other]), 1);
    largest = std::max(
        largest, std::abs((sources[0][one] - sources[1][one]) - (sources[0][other] - sources[1][other])));
  }
  EXPECT_EQ(largest, 2);
}

TEST(LevelSets, SeparateAndTrimToMinimalAtNoMoreThanTheirEstimatedCost) {
  Random random(2);
  for (int round = 0; round < 70; ++round) {
    const Graph graph = with_random_weights(
        round % 2 == 0 ? random_connected(60, 25, random) : assorted(0, 60, random), 3, random);
    const auto sources = far_sources(graph, 1 + round % detail::kMostSources);
    const auto evaluated = evaluate_level_cuts(cut_graph(graph), sources);
    ASSERT_FALSE(evaluated.empty());
    for (const detail::LevelCut& level : evaluated) {
      Bisection cut = level_bisection(cut_graph(graph), sources, level);
      expect_valid(graph, cut);
      const Buffer<Side> wide = cut.side;
      const Bisection towards_black = Bisection::from_sides(cut_graph(graph), [&](Vertex vertex) {
        const auto around = neighbors_of(graph, vertex);
        const bool needed =
            std::any_of(around.begin(), around.end(), [&](Vertex other) { return wide[other] == kWhite; });
        return wide[vertex] == kSeparator && !needed ? kBlack : wide[vertex];
      });
      ASSERT_EQ(towards_black.cost(), level.cost);
      trim(cut_graph(graph), cut, kBlack);
      expect_valid(graph, cut);
      ASSERT_TRUE(is_minimal(graph, cut.side));
      ASSERT_LE(cut.size.separator, towards_black.size.separator);
    }
  }
}

bool respects(const Graph& graph, const std::vector<std::uint8_t>& attachments, const Buffer<Side>& side) {
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if ((attachments[vertex] & detail::kToSource) != 0 && side[vertex] == kWhite) return false;
    if ((attachments[vertex] & detail::kToSink) != 0 && side[vertex] == kBlack) return false;
  }
  return separates(graph, side);
}

Weight separator_weight(const Graph& graph, const Buffer<Side>& side) {
  Weight weight = 0;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex)
    weight += side[vertex] == kSeparator ? graph.weights()[vertex] : 0;
  return weight;
}

/// Tries every separator, with black as small as that separator allows.
Weight least_cut(const Graph& graph, const std::vector<std::uint8_t>& attachments) {
  Weight least = std::numeric_limits<Weight>::max();
  const Edges edges = edges_of(graph);
  for (unsigned chosen = 0; chosen < 1U << graph.size(); ++chosen) {
    Buffer<Side> side(graph.size());
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
      const Side unless_chosen = (attachments[vertex] & detail::kToSource) != 0 ? kBlack : kWhite;
      side[vertex] = (chosen >> vertex & 1U) != 0 ? kSeparator : unless_chosen;
    }
    if (separator_weight(graph, side) >= least) continue;
    while (!separates(graph, side)) {
      for (const auto& [one, other] : edges) {
        if (side[one] + side[other] == kBlack + kWhite) side[one] = side[other] = kBlack;
      }
    }
    if (respects(graph, attachments, side)) least = separator_weight(graph, side);
  }
  return least;
}

TEST(MaxFlow, CutEqualsTheBruteForceMinimum) {
  Random random(3);
  for (int round = 0; round < 400; ++round) {
    const Vertex size = 1 + random.below(11);
    const Graph graph =
        with_random_weights(random_graph(size, random.below(3 * size), random), 1 + round % 9, random);
    std::vector<std::uint8_t> attachments(size);
    for (auto& bits : attachments)
      bits = static_cast<std::uint8_t>((random.below(4) == 0 ? 1 : 0) + (random.below(4) == 0 ? 2 : 0));
    const Weight least = least_cut(graph, attachments);
    for (const Buffer<Side>& side : minimum_vertex_cuts(detail::view_of(graph), attachments.data())) {
      ASSERT_TRUE(respects(graph, attachments, side)) << "round " << round;
      ASSERT_EQ(separator_weight(graph, side), least) << "round " << round;
    }
  }
}

TEST(Refinement, StraightensAZigzagAndKeepsItsBooks) {
  const Graph graph = grid(60, 12, 1, true);
  const auto zigzag = [](Vertex vertex) {
    const Vertex offset = vertex % 60 - 29 - vertex / 60 % 2;
    return offset < 0 ? kBlack : (offset < 2 ? kSeparator : kWhite);
  };
  Bisection by_flow = Bisection::from_sides(cut_graph(graph), zigzag);
  Bisection by_moves = by_flow;
  ASSERT_EQ(by_flow.size.separator, 24);
  EXPECT_TRUE(refine_by_flow(cut_graph(graph), by_flow, 2));
  detail::MoveRefiner().refine(cut_graph(graph), by_moves, 3, 8);
  for (const Bisection& cut : {by_flow, by_moves}) {
    expect_valid(graph, cut);
    EXPECT_EQ(cut.size.separator, 12);
  }
}

TEST(FindSeparator, GivesAMinimalSeparatorOnAnyGraph) {
  Random random(4);
  for (int round = 0; round < 150; ++round) {
    const Graph graph =
        with_random_weights(assorted(round, 2 + random.below(300), random), 1 + round % 4, random);
    const Separator found = find_separator(graph, with_preset(all_presets()[round % 3]));
    ASSERT_EQ(found.black.size() + found.separator.size() + found.white.size(), graph.size());
    Buffer<Side> side(graph.size(), kSeparator);
    for (const Vertex vertex : found.black) side[vertex] = kBlack;
    for (const Vertex vertex : found.white) side[vertex] = kWhite;
    ASSERT_EQ(std::count(side.begin(), side.end(), kSeparator), found.separator.size());
    ASSERT_TRUE(separates(graph, side));
    ASSERT_TRUE(is_minimal(graph, side));
    ASSERT_TRUE(!found.white.empty() || 2 * graph.edge_count() == Offset{graph.size()} * (graph.size() - 1))
        << round;
  }
}

TEST(FindSeparator, FindsTheKnownBest) {
  EXPECT_EQ(find_separator(grid(41, 15, 1, true)).separator.size(), 15);
  EXPECT_EQ(find_separator(star(1000)).separator, std::vector<Vertex>{0});
  EXPECT_EQ(find_separator(path(101)).separator, std::vector<Vertex>{50});
  EXPECT_EQ(find_separator(clique(9)).black.size(), 9);
  EXPECT_EQ(find_separator(copies(path(5), 4)).white.size(), 10);
  EXPECT_TRUE(find_separator(Graph()).black.empty());
  Graph beads = path(9);
  beads.set_weights({9, 9, 9, 1, 9, 9, 9, 9, 9});
  EXPECT_EQ(find_separator(beads).separator, std::vector<Vertex>{3});
}

TEST(SeparatorTree, EveryEdgeJoinsANodeToAnAncestor) {
  Random random(5);
  for (int round = 0; round < 28; ++round) {
    const Graph graph = assorted(round, 400, random);
    const SeparatorTree tree = separator_tree(
        graph, round % 2 == 0 ? level_nd(graph) : random_permutation(graph.size(), random), round);
    for (const auto& [one, other] : edges_of(graph)) {
      Vertex lower = std::min(tree.node_of_vertex[one], tree.node_of_vertex[other]);
      const Vertex upper = std::max(tree.node_of_vertex[one], tree.node_of_vertex[other]);
      while (lower != -1 && lower < upper) lower = tree.parent[lower];
      ASSERT_EQ(lower, upper);
    }
  }
}

TEST(SeparatorTree, HasTheFirstSeparatorAtItsRoot) {
  const Graph graph = grid(40, 40, 1, true);
  const SeparatorTree tree = separator_tree(graph, level_nd(graph));
  const auto root = static_cast<Vertex>(tree.parent.size() - 1);
  const auto members = std::count(tree.node_of_vertex.begin(), tree.node_of_vertex.end(), root);
  EXPECT_EQ(tree.parent[root], -1);
  EXPECT_GE(std::count(tree.parent.begin(), tree.parent.end(), root), 2);
  EXPECT_TRUE(members >= 20 && members <= 80) << members;
}

TEST(FindSeparator, WhatComesLastIsInTheSeparator) {
  Options options;
  options.last = {0, 17, 399};
  const Separator found = find_separator(grid(20, 20), options);
  EXPECT_THAT(found.separator, ::testing::IsSupersetOf(options.last));
  EXPECT_LE(found.separator.size(), 23);
  EXPECT_GT(std::min(found.black.size(), found.white.size()), 100);
  EXPECT_EQ(found.black.size() + found.separator.size() + found.white.size(), 400);
}

TEST(BinaryTree, SeparatesItsNodesAndKeepsTheFill) {
  Random random(9);
  for (int kind = 0; kind < 30; ++kind) {
    const Graph graph = assorted(kind, random.below(400), random);
    const Permutation order = kind % 3 == 0 ? random_permutation(graph.size(), random) : level_nd(graph);
    const int depth = kind % 7;
    const auto [permutation, sizes] = binary_separator_tree(graph, order, depth);
    EXPECT_EQ(factor_size(graph, permutation).nonzeros, factor_size(graph, order).nonzeros);
    ASSERT_EQ(sizes.size(), (2U << depth) - 1);
    std::vector<int> node_at;
    for (int node = 0; node < detail::count_of(sizes); ++node)
      node_at.insert(node_at.end(), sizes[node], node);
    ASSERT_EQ(node_at.size(), graph.size());
    for (const auto& [one, other] : edges_of(graph)) {
      const auto [first, upper] =
          std::minmax(node_at[permutation.new_of_old()[one]], node_at[permutation.new_of_old()[other]]);
      int node = first;
      while (node < upper) node = (1 << depth) + node / 2;
      ASSERT_EQ(node, upper) << kind;
    }
  }
}

TEST(BinaryTree, OfAMeshHasSmallSeparatorsAndNoEmptyLeaf) {
  const Graph graph = grid(100, 100);
  const std::vector<Vertex> sizes = binary_separator_tree(graph, level_nd(graph), 3).sizes;
  EXPECT_GT(*std::min_element(sizes.begin(), sizes.begin() + 8), graph.size() / 40);
  EXPECT_LT(std::accumulate(sizes.begin() + 8, sizes.end(), 0), graph.size() / 12);
}

}  // namespace
}  // namespace terrace::testing
