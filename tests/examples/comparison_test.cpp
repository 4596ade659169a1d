#include "compare/comparison.hpp"

#include <gtest/gtest.h>

#include <fstream>

#include <csignal>
#include <thread>
#include "compare/advice.hpp"
#include "compare/model_problem.hpp"
#include "compare/patterns.hpp"
#include "compare/time_limit.hpp"
#include "files/readers.hpp"
#include "test_support/brute_force.hpp"

namespace terrace::testing {
namespace {

void expect_predictions_hold(const files::StoredMatrix& matrix, const std::vector<std::string>& names) {
  compare::Plan plan{{}, {}, nullptr, 1e9, 1e9};
  for (const std::string& name : names) plan.contenders.push_back(&compare::find_contender(name));
  for (const compare::Solver& solver : compare::solvers()) {
    if (solver.is("ilu")) continue;
    plan.solver = &solver;
    for (const compare::Result& result : compare_orderings("", matrix, matrix.graph(), plan).results) {
      SCOPED_TRACE(result.contender->name + " with " + solver.name);
      ASSERT_TRUE(result.solved);
      // MUMPS stores some zeros to make its fronts larger.
      EXPECT_GE(result.solved->nonzeros, result.factor.nonzeros);
      EXPECT_TRUE(solver.pivots || result.solved->nonzeros == result.factor.nonzeros);
      EXPECT_LT(result.solved->residual, 1e-12);
    }
  }
}

TEST(Comparison, EverySolverHasThePredictedFillUnderEveryOrdering) {
  std::vector<std::string> names;
  for (const compare::Contender& contender : compare::contenders()) names.push_back(contender.name);
  expect_predictions_hold(compare::model_problem(4), names);
}

TEST(Advice, FollowsTheTotalTimeAndSaysWhenTheLeanerOrderPays) {
  compare::Comparison comparison;
  comparison.solver = &compare::solvers().front();
  comparison.results = {{&compare::find_contender("amd"), {}, {100, 2000}, {}, 1, {}, false, 2},
                        {&compare::find_contender("levelnd"), {}, {80, 1000}, {}, 7.5, {}, false, 1}};
  EXPECT_EQ(advise(comparison).sentences[0], "Recommended: amd, for its total time.");
  EXPECT_EQ(advise(comparison).sentences[2],
            "Beside amd, levelnd pays for itself after about 7 factorisations.");
  comparison.options.factorizations = 7;
  EXPECT_EQ(recommended(comparison).contender->name, "levelnd");
  comparison.supernodal_seconds = 0.25;
  EXPECT_NE(advise(comparison).sentences.back().find("CHOLMOD factors in 0.25 s instead of 1 s"),
            std::string::npos);
}

TEST(Advice, FollowsTheTimesOfASmallMatrixToo) {
  compare::Comparison comparison;
  comparison.solver = &compare::solvers().front();
  comparison.results = {{&compare::find_contender("levelnd"), {}, {80, 1000}, {}, 0.005, {}, false, 0.001},
                        {&compare::find_contender("amd"), {}, {100, 2000}, {}, 0.001, {}, false, 0.002}};
  EXPECT_EQ(recommended(comparison).contender->name, "amd");
}

TEST(Advice, NeverRecommendsWhatHasFailed) {
  compare::Comparison comparison;
  comparison.solver = &compare::solvers().front();
  comparison.results = {{&compare::find_contender("levelnd"), {}, {80, 1000}, {}, 1, {}, false, 1, true},
                        {&compare::find_contender("amd"), {}, {100, 2000}, {}, 9, {}, false, 9}};
  EXPECT_EQ(recommended(comparison).contender->name, "amd");
  comparison.results[1].has_failed = true;
  EXPECT_TRUE(advise(comparison).lines.empty());
  comparison.lu_results = {{compare::lu_solvers().data(), {10, 1, 0.46}},
                           {&compare::lu_solvers()[1], {90, 9, 1e-16}}};
  EXPECT_EQ(advise(comparison).sentences[0], "Recommended: Eigen::SparseLU.");
  EXPECT_EQ(advise(comparison).sentences[1], "terrace::SparseLU failed to solve the system.");
  comparison.lu_results[1].solved.residual = std::nan("");
  EXPECT_EQ(recommended_lu(comparison), nullptr);
}

TEST(Comparison, WorkThatHangsOrDiesCostsOnlyItsOwnResult) {
  const auto hang = [] {
    std::this_thread::sleep_for(std::chrono::hours(1));
    return 0;
  };
  EXPECT_THROW(compare::within(0, hang), compare::OutOfTime);
  EXPECT_THROW(compare::within(60, [] { return std::raise(SIGKILL); }), std::runtime_error);
  EXPECT_THROW(compare::within(60, []() -> int { throw compare::Unsolvable(); }), compare::Unsolvable);
  EXPECT_EQ(compare::within(60, [] { return 7; }), 7);
}

TEST(Collection, RealMatricesWithConstraintsAreSolvedWithLittleMoreFill) {
  const std::vector<std::string> paths = collection_files("saddle");
  if (paths.empty()) GTEST_SKIP() << "the matrix collection is absent";
  for (const std::string& path : paths) {
    SCOPED_TRACE(path);
    const files::StoredMatrix matrix = files::read_matrix(path);
    const Graph graph = matrix.graph();
    expect_predictions_hold(matrix, {"levelnd"});
    const compare::Plan plan{
        {&compare::find_contender("levelnd")}, {}, compare::solvers().data(), 1e9, 0, true};
    EXPECT_LT(compare_orderings("", matrix, graph, plan).results[0].factor.nonzeros,
              factor_size(graph, level_nd(graph)).nonzeros * 13 / 10);
  }
}

TEST(Collection, RealMatricesAreSolvedWithThePredictedFill) {
  const std::vector<std::string> paths = collection_files("spd");
  if (paths.empty()) GTEST_SKIP() << "the matrix collection is absent";
  for (const std::string& path : paths) {
    SCOPED_TRACE(path);
    const files::StoredMatrix matrix = files::read_matrix(path);
    expect_predictions_hold(matrix, {matrix.size < 2000 ? "gpsrcm" : "levelnd"});
  }
}

TEST(Collection, BandwidthsAreNearTheBestKnown) {
  std::ifstream table(TERRACE_MATRICES "/best_bandwidth.tsv");
  std::string name;
  if (!std::getline(table, name)) GTEST_SKIP() << "the matrix collection is absent";
  std::array<double, 2> logarithms{};
  int count = 0;
  for (double best = 0; table >> name >> best; ++count) {
    const Graph graph = files::read_matrix(TERRACE_MATRICES "/small/" + name + ".mtx.gz").graph();
    for (const int strong : {0, 1}) {
      const Permutation order = gps_rcm(graph, with_preset(all_presets()[1 + strong]));
      logarithms[strong] += std::log(static_cast<double>(envelope(graph, order).bandwidth) / best);
    }
  }
  EXPECT_LE(std::exp(logarithms[0] / count), 1.25);
  EXPECT_LE(std::exp(logarithms[1] / count), 1.08);
}

TEST(Patterns, BinsHoldExactlyTheEntriesOfTheFactor) {
  Random random(1);
  for (int round = 0; round < 21; ++round) {
    const Graph graph = assorted(round, 5 + random.below(200), random);
    const Permutation order = round % 2 == 0 ? level_nd(graph) : random_permutation(graph.size(), random);
    compare::BinnedPattern pattern = compare::binned_patterns(graph, order, 16).factor;
    const auto bin = [&](Vertex place) { return place * pattern.side / graph.size(); };
    const auto columns = plain_factor(graph, order);
    for (Vertex column = 0; column < graph.size(); ++column) {
      --pattern.at(bin(column), bin(column)).entries;
      for (const Vertex row : columns[column]) --pattern.at(bin(row), bin(column)).entries;
    }
    for (const auto& left : pattern.bins) ASSERT_EQ(left.entries, 0) << round;
  }
}

TEST(Patterns, MarkSeparatorsOnlyWhereThereAreAny) {
  const Graph graph = grid(40, 40);
  EXPECT_TRUE(compare::binned_patterns(graph, level_nd(graph), 16).factor.at(15, 15).in_separator);
  for (const auto& bin : compare::binned_patterns(graph, Permutation::identity(1600), 16).factor.bins)
    EXPECT_FALSE(bin.in_separator);
}

}  // namespace
}  // namespace terrace::testing
