#include <gtest/gtest.h>

#include <map>

#include "base/graph/subgraph.hpp"
#include "levelnd/elimination/merge_tree.hpp"
#include "levelnd/reduction/supervariables.hpp"
#include "test_support/brute_force.hpp"

namespace terrace::testing {
namespace {

using detail::Multisector;

/// Each segment joins two subdomains: a random tree, and some more.
Multisector random_multisector(Vertex subdomains, Vertex segments, Random& random) {
  Multisector multisector{subdomains};
  for (Vertex segment = 0; segment < segments; ++segment) {
    const Vertex subdomain = segment + 1 < subdomains ? segment + 1 : 1 + random.below(subdomains - 1);
    multisector.subdomains.add(subdomain);
    multisector.subdomains.add(random.below(subdomain));
    multisector.subdomains.close();
    multisector.weights.push_back(1 + random.below(9));
  }
  multisector.free_count = segments;
  return multisector;
}

/// The segments as vertices, each subdomain having left a clique.
Graph graph_of(const Multisector& multisector) {
  Edges edges;
  for (Vertex one = 0; one < multisector.free_count; ++one) {
    for (Vertex other = 0; other < one; ++other) {
      const detail::VertexSpan own = multisector.subdomains[one];
      const detail::VertexSpan others = multisector.subdomains[other];
      if (std::find_first_of(own.begin(), own.end(), others.begin(), others.end()) != own.end())
        edges.emplace_back(one, other);
    }
  }
  Graph graph = Graph::from_edges(multisector.free_count, edges);
  graph.set_weights({multisector.weights.begin(), multisector.weights.end()});
  return graph;
}

TEST(Annealing, FindsTheBestOfAllOrdersOfAFewSegments) {
  Random random(1);
  int optima = 0;
  for (int round = 0; round < 40; ++round) {
    const Multisector multisector = random_multisector(5, 6, random);
    const Graph graph = graph_of(multisector);
    const auto flops_of = [&](const std::vector<Vertex>& order) {
      return factor_size(graph, Permutation::from_old_of_new(order)).flops;
    };
    std::vector<Vertex> order = Permutation::identity(graph.size()).old_of_new();
    const double given = flops_of(order);
    double least = given;
    while (std::next_permutation(order.begin(), order.end())) least = std::min(least, flops_of(order));

    const detail::Merges merges = anneal_merges(multisector, {1000, 0}).value();
    std::stable_sort(order.begin(), order.end(),
                     [&](Vertex one, Vertex other) { return merges.turns[one] < merges.turns[other]; });
    ASSERT_EQ(merges.cost.flops, flops_of(order)) << round;
    ASSERT_LE(merges.cost.flops, given) << round;
    optima += static_cast<int>(merges.cost.flops == least);
  }
  EXPECT_GE(optima, 36);
}

TEST(Supervariables, AreTheVerticesWithOneClosedNeighbourhood) {
  Random random(2);
  for (int round = 0; round < 28; ++round) {
    const Graph graph =
        shuffled(expanded(with_random_weights(assorted(round, 40 + 25 * round, random), 3, random)), random);
    std::map<std::set<Vertex>, std::vector<Vertex>> classes;
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
      std::vector<Vertex> around = neighbors_of(graph, vertex);
      around.push_back(vertex);
      classes[{around.begin(), around.end()}].push_back(vertex);
    }
    std::set<std::vector<Vertex>> expected;
    for (const auto& entry : classes) expected.insert(entry.second);
    const detail::VertexSets found =
        compress_graph(detail::view_of(graph), detail::VertexFlags(graph.size())).value().members;
    std::set<std::vector<Vertex>> actual;
    for (Vertex index = 0; index < found.count(); ++index)
      actual.emplace(found[index].begin(), found[index].end());
    ASSERT_EQ(actual, expected) << round;
  }
}

}  // namespace
}  // namespace terrace::testing
