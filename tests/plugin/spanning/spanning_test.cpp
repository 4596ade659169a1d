#include "terrace/spanning.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <map>
#include <set>

#include "base/support/random.hpp"
#include "spanning/forest.hpp"
#include "test_support/matchers.hpp"

namespace terrace::spanning {
namespace {

using detail::Random;
using Edges = std::vector<Edge>;

Edges random_edges(int vertices, int count, Random& random) {
  Edges edges(count);
  for (Edge& edge : edges) edge = {random.below(vertices), random.below(vertices)};
  return edges;
}

/// Without the row of vertex 0.
Eigen::MatrixXd incidence(int vertices, const Edges& edges) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(vertices, static_cast<int>(edges.size()));
  for (int edge = 0; edge < matrix.cols(); ++edge) {
    matrix(edges[edge].from, edge) += 1;
    matrix(edges[edge].to, edge) -= 1;
  }
  return matrix.bottomRows(vertices - 1);
}

/// The lowest vertex that each one is joined to.
std::vector<int> plain_components(int size, const std::map<int, Edge>& edges) {
  std::vector<int> lowest(size);
  for (int vertex = 0; vertex < size; ++vertex) lowest[vertex] = vertex;
  for (int sweep = 0; sweep < size; ++sweep) {
    for (const auto& [label, edge] : edges)
      lowest[edge.from] = lowest[edge.to] = std::min(lowest[edge.from], lowest[edge.to]);
  }
  return lowest;
}

void expect_same(const Forest& forest, int size, const std::map<int, Edge>& edges) {
  const std::vector<int> component = plain_components(size, edges);
  std::size_t fathers = 0;
  for (int vertex = 0; vertex < size; ++vertex) {
    ASSERT_EQ(component[forest.root(vertex)], component[vertex]);
    ASSERT_EQ(forest.root(vertex), forest.root(component[vertex]));
    if (forest.father(vertex) == kNone) {
      int below = 0;
      forest.for_each_below(vertex, [&](int) { ++below; });
      ASSERT_EQ(forest.root(vertex), vertex);
      ASSERT_EQ(below, std::count(component.begin(), component.end(), component[vertex]));
      continue;
    }
    const Edge edge = edges.at(forest.label(vertex));
    ASSERT_EQ(std::set<int>({edge.from, edge.to}), std::set<int>({vertex, forest.father(vertex)}));
    ++fathers;
  }
  ASSERT_EQ(fathers, edges.size());
}

TEST(Forest, AgreesWithAPlainEdgeList) {
  constexpr int kSize = 12;
  Random random(1);
  Forest forest(kSize);
  std::map<int, Edge> edges;
  for (int step = 0; step < 3000; ++step) {
    const Edge edge{random.below(kSize), random.below(kSize)};
    if (forest.root(edge.from) != forest.root(edge.to)) {
      forest.link(edge.from, edge.to, step);
      edges[step] = edge;
    } else if (step % 2 == 0 || edges.empty()) {
      forest.make_root(edge.from);
      ASSERT_EQ(forest.root(edge.to), edge.from);
    } else {
      const auto gone = std::next(edges.begin(), random.below(static_cast<int>(edges.size())));
      forest.unlink(gone->second.from, gone->second.to);
      edges.erase(gone);
    }
    ASSERT_NO_FATAL_FAILURE(expect_same(forest, kSize, edges));
  }
}

TEST(Forest, TurnsAMillionLongChainWithoutRecursion) {
  constexpr int kSize = 1'000'000;
  Forest forest(kSize);
  for (int vertex = 1; vertex < kSize; ++vertex) forest.link(vertex, vertex - 1, vertex);
  forest.make_root(kSize - 1);
  forest.unlink(kSize - 2, kSize - 1);
  EXPECT_EQ(forest.root(0), kSize - 2);
}

TEST(CommonTrees, AreExactlyThoseOfBruteForceWithTheirSigns) {
  Random random(2);
  std::size_t total = 0;
  for (int round = 0; round < 500; ++round) {
    const int vertices = 2 + random.below(5);
    const int count = random.below(12);
    const Edges first = random_edges(vertices, count, random);
    const Edges second = random_edges(vertices, count, random);
    std::map<std::vector<int>, int> expected;
    for (unsigned chosen = 0; chosen < 1U << count; ++chosen) {
      if (__builtin_popcount(chosen) != vertices - 1) continue;
      std::vector<int> tree;
      for (unsigned rest = chosen; rest != 0; rest &= rest - 1) tree.push_back(__builtin_ctz(rest));
      const auto determinant = [&](const Edges& edges) {
        Edges picked;
        for (const int edge : tree) picked.push_back(edges[edge]);
        return static_cast<int>(std::lround(incidence(vertices, picked).determinant()));
      };
      if (const int sign = determinant(first) * determinant(second); sign != 0) expected[tree] = sign;
    }
    std::map<std::vector<int>, int> found;
    const Outcome outcome =
        for_each_common_tree(vertices, first, second, [&](std::vector<int> tree, int sign) {
          std::sort(tree.begin(), tree.end());
          return found.emplace(tree, sign).second;
        });
    ASSERT_EQ(outcome, Outcome::Complete) << "a tree came twice";
    ASSERT_EQ(found, expected) << round;
    total += found.size();
  }
  EXPECT_GT(total, 500);
}

TEST(CommonTrees, CountFollowsTheMatrixTreeTheorem) {
  Random random(3);
  for (int round = 0; round < 10; ++round) {
    Edges edges = random_edges(11, 10, random);
    for (int vertex = 1; vertex < 11; ++vertex) edges.push_back({vertex, random.below(vertex)});
    const Eigen::MatrixXd matrix = incidence(11, edges);
    const double root =
        Eigen::LLT<Eigen::MatrixXd>(matrix * matrix.transpose()).matrixLLT().diagonal().prod();
    std::int64_t count = 0;
    for_each_common_tree(11, edges, edges,
                         [&](const std::vector<int>&, int sign) { return (count += sign) > 0; });
    EXPECT_EQ(count, std::llround(root * root));
  }
}

TEST(CommonTrees, SignedSumIsTheDeterminant) {
  Random random(4);
  for (int round = 0; round < 20; ++round) {
    const Edges currents = random_edges(10, 22, random);
    const Edges voltages = random_edges(10, 22, random);
    Eigen::VectorXd weights(22);
    for (double& weight : weights) weight = 1 + random.below(3);
    double sum = 0;
    for_each_common_tree(10, currents, voltages, [&](const std::vector<int>& tree, double product) {
      for (const int edge : tree) product *= weights[edge];
      sum += product;
      return true;
    });
    const Eigen::MatrixXd nodal =
        incidence(10, currents) * weights.asDiagonal() * incidence(10, voltages).transpose();
    EXPECT_NEAR(sum, nodal.determinant(), 1e-3);
  }
}

TEST(CommonTrees, SkipsExponentiallyManyDeadBranches) {
  // Each graph alone has over 2^40 trees. They share none, since each needs two other edges for its end.
  Edges first;
  for (int vertex = 1; vertex <= 40; ++vertex)
    first.insert(first.end(), {{vertex - 1, vertex}, {vertex, vertex - 1}});
  Edges second = first;
  first.insert(first.end(), {{40, 41}, {40, 41}, {41, 42}, {41, 42}});
  second.insert(second.end(), {{40, 41}, {41, 42}, {0, 1}, {0, 1}});
  const auto stop = [](const std::vector<int>&, int) { return false; };
  EXPECT_EQ(for_each_common_tree(43, first, second, stop, 100'000), Outcome::Complete);
  EXPECT_EQ(for_each_common_tree(43, second, second, stop, 100'000), Outcome::Stopped);
}

TEST(CommonTrees, StopsOnRequestOrAtTheStepLimit) {
  Random random(5);
  const Edges edges = random_edges(20, 100, random);
  int count = 0;
  EXPECT_EQ(for_each_common_tree(20, edges, edges, [&](const std::vector<int>&, int) { return ++count < 3; }),
            Outcome::Stopped);
  EXPECT_EQ(count, 3);
  EXPECT_EQ(for_each_common_tree(
                20, edges, edges, [](const std::vector<int>&, int) { return true; }, 100'000),
            Outcome::OutOfSteps);
}

TEST(CommonTrees, HandlesTrivialAndBadInput) {
  int count = 0;
  const auto visit = [&](const std::vector<int>& tree, int sign) {
    return (count += sign) > 0 && tree.empty();
  };
  EXPECT_EQ(for_each_common_tree(1, {{0, 0}}, {{0, 0}}, visit), Outcome::Complete);
  EXPECT_EQ(for_each_common_tree(2'000'000'000, {}, {}, visit), Outcome::Complete);
  EXPECT_EQ(count, 1);
  EXPECT_THAT([&] { for_each_common_tree(2, {{0, 1}}, {}, visit); }, testing::fails_with("1 and 0 edges"));
  EXPECT_THAT(
      [&] {
        for_each_common_tree(2, {{0, 1}}, {{0, 2}}, visit);
      },
      testing::fails_with("(0, 2) is out of range"));
}

}  // namespace
}  // namespace terrace::spanning
