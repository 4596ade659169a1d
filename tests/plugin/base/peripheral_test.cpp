#include "terrace/peripheral.hpp"

#include "base/levels/eccentricity.hpp"
#include "base/levels/peripheral.hpp"
#include "test_support/brute_force.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

void expect_arany_pair(const Graph& graph, Vertex from) {
  const PeripheralPair pair = find_pseudo_peripheral_pair(graph, from);
  const std::vector<Vertex> distance = plain_distances(graph, pair.start);
  ASSERT_GE(distance[from], 0);
  ASSERT_EQ(plain_eccentricity(graph, pair.start), pair.diameter);
  ASSERT_EQ(distance[pair.end], pair.diameter);
  Vertex diameter = 0;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (distance[vertex] < 0) continue;
    const Vertex eccentricity = plain_eccentricity(graph, vertex);
    diameter = std::max(diameter, eccentricity);
    ASSERT_TRUE(distance[vertex] < pair.diameter || eccentricity == pair.diameter) << "Theorem 4.1";
  }
  ASSERT_LE(pair.restarts, diameter / 2);
  ASSERT_EQ(pair.restarts == 0, pair.start == from);
}

TEST(PseudoPeripheral, MeetsAranysDefinitionOnRandomGraphs) {
  Random random(1);
  for (int round = 0; round < 400; ++round) {
    const Vertex size = 1 + random.below(round % 10 == 0 ? 300 : 30);
    const Graph graph = random_graph(size, random.below(4 * size), random);
    ASSERT_NO_FATAL_FAILURE(expect_arany_pair(graph, random.below(size))) << "round " << round;
  }
}

TEST(PseudoPeripheral, GoesFurtherThanTheShortenedSearch) {
  Random random(2);
  int further = 0;
  for (int round = 0; round < 200; ++round) {
    const Graph graph = random_connected(40, 30, random);
    const detail::GraphView view = detail::view_of(graph);
    const Vertex shortened = shortened_pair(view, detail::LevelStructure(view, 0)).end.eccentricity();
    ASSERT_GE(find_pseudo_peripheral_pair(graph).diameter, shortened);
    ASSERT_EQ(exact_pair(view, detail::LevelStructure(view, 0), 0).end.eccentricity(), shortened)
        << "no budget";
    further += find_pseudo_peripheral_pair(graph).diameter > shortened ? 1 : 0;
  }
  EXPECT_GT(further, 0);
}

TEST(PseudoPeripheral, IsPeripheralOnGrids) {
  const Graph graph = grid(7, 4, 3);
  for (Vertex from = 0; from < graph.size(); ++from)
    EXPECT_EQ(find_pseudo_peripheral_pair(graph, from).diameter, 6 + 3 + 2);
}

TEST(PseudoPeripheral, OracleAgreesWithPlainSearchesOnManyCandidates) {
  Random random(3);
  for (int round = 0; round < 20; ++round) {
    const Graph graph =
        expanded(with_random_weights(random_connected(200, 10 + 30 * round, random), 2, random));
    const Vertex limit = plain_eccentricity(graph, 0);
    std::vector<Vertex> within;
    std::vector<Vertex> beyond;
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex)
      (plain_eccentricity(graph, vertex) > limit ? beyond : within).push_back(vertex);
    const auto ask = [&] {
      detail::EccentricityOracle oracle(detail::view_of(graph), detail::kNoBudget);
      oracle.learn(detail::LevelStructure(detail::view_of(graph), 0));
      return oracle.find_more_eccentric(within, limit);
    };
    ASSERT_EQ(ask(), detail::kNoVertex);
    if (beyond.empty()) continue;
    within.push_back(beyond.back());
    ASSERT_EQ(ask(), beyond.back());
  }
}

TEST(PseudoPeripheral, FinishesOnAHugeLastLevel) {
  EXPECT_EQ(find_pseudo_peripheral_pair(star(300'000)).diameter, 2);
  Edges spider;
  for (Vertex leg = 1; leg < 200'000; leg += 2) spider.insert(spider.end(), {{0, leg}, {leg, leg + 1}});
  EXPECT_EQ(find_pseudo_peripheral_pair(Graph::from_edges(200'001, spider)).diameter, 4);
}

TEST(PseudoPeripheral, RefusesAVertexOutOfRange) {
  EXPECT_THAT([] { find_pseudo_peripheral_pair(path(3), 3); }, fails_with("vertex 3"));
  EXPECT_THAT([] { find_pseudo_peripheral_pair(Graph()); }, fails_with("0 vertices"));
}

}  // namespace
}  // namespace terrace::testing
