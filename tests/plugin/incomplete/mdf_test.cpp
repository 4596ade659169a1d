#include <gtest/gtest.h>

#include <map>

#include "base/graph/subgraph.hpp"
#include "incomplete/contest.hpp"
#include "incomplete/schedule.hpp"
#include "terrace/terrace.h"
#include "test_support/cliffs.hpp"

namespace terrace::testing {
namespace {

using Csr = detail::CsrMatrix<double>;
/// The stored entries of a small matrix, by row and column.
using SmallMatrix = std::map<std::pair<Vertex, Vertex>, double>;

Csr csr_of(const SmallMatrix& entries, Vertex size) {
  Csr matrix{std::vector<Offset>(size + 1), {}, {}};
  for (const auto& [place, value] : entries) {
    ++matrix.offsets[place.first + 1];
    matrix.columns.push_back(place.second);
    matrix.values.push_back(value);
  }
  std::partial_sum(matrix.offsets.begin(), matrix.offsets.end(), matrix.offsets.begin());
  return matrix;
}

/// Diagonally dominant, with values of both signs and many sizes. Some entries lack their mirror image.
SmallMatrix random_entries(const Graph& graph, Random& random) {
  SmallMatrix entries;
  for (Vertex row = 0; row < graph.size(); ++row) {
    double& diagonal = entries[{row, row}] = 1;
    for (const Vertex column : neighbors_of(graph, row)) {
      if (row > column && random.below(5) == 0) continue;
      diagonal += std::abs(entries[{row, column}] = (random.below(200) - 150.5) / (1 + random.below(30)));
    }
  }
  return entries;
}

/// One step of ILU(0), straight from its definition. Returns the sums of the moduli and of the squares that
/// it discards.
std::pair<double, double> eliminate(SmallMatrix& entries, Vertex pivot) {
  const SmallMatrix before = std::exchange(entries, {});
  std::copy_if(before.begin(), before.end(), std::inserter(entries, entries.end()),
               [=](const auto& entry) { return entry.first.first != pivot && entry.first.second != pivot; });
  std::pair<double, double> sums;
  for (const auto& [below, lower] : before) {
    if (below.second != pivot || below.first == pivot) continue;
    for (const auto& [right, upper] : before) {
      if (right.first != pivot || right.second == pivot) continue;
      const double term = lower * upper / before.at({pivot, pivot});
      const auto target = entries.find({below.first, right.second});
      if (target != entries.end()) target->second -= term;
      if (target == entries.end()) sums = {sums.first + std::abs(term), sums.second + term * term};
    }
  }
  return sums;
}

detail::GraphMatrix<double> on_own_graph(const SmallMatrix& entries, const Graph& graph) {
  const Permutation same = Permutation::identity(graph.size());
  return on_graph(csr_of(entries, graph.size()), detail::view_of(graph), same.old_of_new());
}

Permutation mdf_of(const Csr& matrix) {
  return minimum_discarded_fill(detail::count_of(matrix.offsets) - 1, matrix.offsets.data(),
                                matrix.columns.data(), matrix.values.data());
}

TEST(Mdf, EachPivotDiscardsTheLeastByTheDefinition) {
  Random random(1);
  for (int round = 0; round < 40; ++round) {
    const Vertex size = 2 + random.below(16);
    const Graph graph = random_graph(size, random.below(4 * size), random);
    SmallMatrix entries = random_entries(graph, random);
    const detail::GraphMatrix<double> matrix = on_own_graph(entries, graph);
    const auto factor = detail::LeastDiscard<double, detail::Terms::Moduli>(matrix).factor();
    double squares = 0;
    for (auto pivot = factor.order().begin(); pivot != factor.order().end(); ++pivot) {
      ASSERT_NEAR(factor.diagonal(*pivot), entries.at({*pivot, *pivot}), 1e-9) << round;
      double least = std::numeric_limits<double>::infinity();
      for (auto other = pivot; other != factor.order().end(); ++other) {
        SmallMatrix copy = entries;
        least = std::min(least, eliminate(copy, *other).first);
      }
      const std::pair discarded = eliminate(entries, *pivot);
      ASSERT_LE(discarded.first, 1.07 * least + 1e-9) << "sums within a sixteenth may tie; round " << round;
      squares += discarded.second;
    }
    EXPECT_NEAR(factor.discarded(), squares, 1e-9 * (1 + squares));
  }
}

TEST(Mdf, TheFactorOfATreeWithADenseRowIsExact) {
  Random random(2);
  const Graph graph = side_by_side(star(300), random_connected(200, 0, random));
  const detail::GraphMatrix<double> matrix = on_own_graph(random_entries(graph, random), graph);
  EXPECT_LT(residual_after(1, detail::LeastDiscard<double, detail::Terms::Moduli>(matrix).factor()), 1e-12);
}

TEST(Mdf, TheScheduleTurnsNoEdgeRound) {
  Random random(3);
  const Graph graph = scattered_mesh(6000, 8, random);
  const Permutation given = random_permutation(graph.size(), random);
  const detail::VertexList order = quickest_to_solve(detail::view_of(graph), given.old_of_new());
  const Permutation found = Permutation::from_old_of_new({order.begin(), order.end()});
  for (const auto& [one, other] : edges_of(graph))
    ASSERT_EQ(found.new_of_old()[one] < found.new_of_old()[other],
              given.new_of_old()[one] < given.new_of_old()[other]);
}

TEST(Mdf, AnyValuesGiveAPermutation) {
  Random random(4);
  const std::array odd{0.0, std::nan(""), std::numeric_limits<double>::infinity(), 1e308, -1e-320, -1.0};
  for (int round = 0; round < 120; ++round) {
    const Graph graph = assorted(round, 1 + random.below(150), random);
    SmallMatrix entries = random_entries(graph, random);
    for (auto entry = entries.begin(); entry != entries.end();) {
      if (random.below(1 + round % 7) == 0) entry->second = odd[random.below(odd.size())];
      entry = random.below(20) == 0 ? entries.erase(entry) : std::next(entry);
    }
    ASSERT_EQ(mdf_of(csr_of(entries, graph.size())).size(), graph.size());
  }
  EXPECT_EQ(mdf_of({}).size(), 0);
}

/// Diffusion whose ties vary in strength.
SmallMatrix symmetric_entries(const Graph& graph, Random& random) {
  SmallMatrix entries;
  for (Vertex row = 0; row < graph.size(); ++row) entries[{row, row}] = 0.001;
  for (const auto& [one, other] : edges_of(graph)) {
    const double tie = 1.0 / (1 << random.below(10));
    entries[{one, other}] = entries[{other, one}] = -tie;
    for (const Vertex row : {one, other}) entries[{row, row}] += tie;
  }
  return entries;
}

TEST(Mdf, OneTriangleAndAnyInterfaceGiveTheSameOrder) {
  Random random(5);
  const Graph graph = shuffled(grid(20, 20, 1, true), random);
  SmallMatrix entries = symmetric_entries(graph, random);
  const Csr whole = csr_of(entries, graph.size());
  const std::vector<Vertex> expected = mdf_of(whole).old_of_new();
  EXPECT_NE(expected, Permutation::identity(graph.size()).old_of_new());
  for (const auto& [one, other] : edges_of(graph)) entries.erase(std::minmax(one, other));
  EXPECT_EQ(mdf_of(csr_of(entries, graph.size())).old_of_new(), expected);

  const std::vector<std::int32_t> offsets(whole.offsets.begin(), whole.offsets.end());
  const std::vector<double> zeros(whole.values.size());
  for (const auto& [real, imaginary] : {std::pair<const double*, const double*>(whole.values.data(), nullptr),
                                        {zeros.data(), whole.values.data()}}) {
    std::vector<std::int32_t> found(graph.size());
    ASSERT_EQ(terrace_mdf_32(graph.size(), offsets.data(), whole.columns.data(), real, imaginary, nullptr,
                             found.data(), nullptr),
              TERRACE_OK);
    EXPECT_EQ(found, expected);
  }
}

TEST(Mdf, NamesWhatIsMissing) {
  const std::array<std::int32_t, 3> offsets{0, 1, 2};
  std::array<std::int32_t, 2> columns{0, 1};
  std::array<char, TERRACE_MESSAGE_SIZE> message{};
  EXPECT_EQ(terrace_mdf_32(2, offsets.data(), columns.data(), nullptr, nullptr, nullptr, columns.data(),
                           message.data()),
            TERRACE_INVALID_INPUT);
  EXPECT_STREQ(message.data(), "the values array is null");
  EXPECT_EQ(terrace_order_32("mdf", 2, offsets.data(), columns.data(), nullptr, 0, nullptr, nullptr,
                             columns.data(), message.data()),
            TERRACE_INVALID_INPUT);
  EXPECT_NE(std::string(message.data()).find("needs the values"), std::string::npos);
}

}  // namespace
}  // namespace terrace::testing
