// The policy needs no matrix: each row of its table says how each method would turn out.
#include <gtest/gtest.h>

#include "pivoting/factor_check/policy.hpp"

namespace terrace::testing {
namespace {

using detail::Accuracy;
using detail::Method;

constexpr Method kOld = Method::OldOrder;
constexpr Method kNew = Method::NewOrder;
constexpr Method kOther = Method::OtherPivots;
constexpr Method kAlone = Method::Alone;

constexpr Accuracy kExact{1e-16};
constexpr Accuracy kFair{1e-9};
constexpr Accuracy kGarbage{0.3};
constexpr Accuracy kFailure{};
constexpr Accuracy kRefined{1e-16, 1e-9, 1};
constexpr Accuracy kSlowlyRefined{1e-16, 1e-9, 5};
constexpr Accuracy kRescued{1e-16, 1e-3, 2};
constexpr Accuracy kSingular{1e-15, 1e-15, 0, true};
constexpr Accuracy kFairButSingular{1e-9, 1e-9, 0, true};

using Outcomes = std::array<Accuracy, 4>;  // By method.

detail::Situation plain_situation() {
  return {detail::ErrorLimits(std::numeric_limits<double>::epsilon())};
}

/// Leaves the verdict in `situation`, for the next matrix.
std::vector<Method> methods_tried(detail::Situation& situation, const Outcomes& outcomes) {
  std::vector<detail::Attempt> attempts;
  std::vector<Method> methods;
  while (const std::optional<Method> method = next_method(situation, attempts)) {
    attempts.push_back({methods.emplace_back(*method), outcomes[static_cast<int>(*method)]});
    if (attempts.size() > 5) throw std::logic_error("the policy does not end");
  }
  situation.previous = verdict_on(situation, attempts.back());
  return methods;
}

TEST(FactorPolicy, FollowsItsTable) {
  enum Start { kFresh, kHasOldOrder, kStartsAlone, kIsNotFinite };
  struct Row {
    const char* story;
    Start start;
    Outcomes outcomes;
    std::vector<Method> methods;
    bool checks_solves = false;
  };
  const std::vector<Row> table{
      {"sound", kFresh, {kFailure, kExact, kExact, kExact}, {kNew}},
      {"sound after refinement", kFresh, {kFailure, kRefined, kExact, kExact}, {kNew}},
      {"the old order still serves", kHasOldOrder, {kExact, kExact, kExact, kExact}, {kOld}},
      {"new values need a new order", kHasOldOrder, {kGarbage, kExact, kExact, kExact}, {kOld, kNew}},
      {"other pivots mend it", kFresh, {kFailure, kFailure, kExact, kExact}, {kNew, kOther}},
      {"only the solver is right", kFresh, {kFailure, kGarbage, kGarbage, kExact}, {kNew, kOther, kAlone}},
      {"garbage never replaces a failure",
       kFresh,
       {kFailure, kGarbage, kFailure, kFailure},
       {kNew, kOther, kAlone}},
      {"nor garbage", kFresh, {kFailure, {1e-5}, kFailure, kGarbage}, {kNew, kOther, kAlone}},
      {"a tie goes to the solver", kFresh, {kFailure, kFair, kFailure, kFair}, {kNew, kOther, kAlone}},
      {"fair beats a failure", kFresh, {kFailure, kFair, kFailure, kFailure}, {kNew, kOther, kAlone, kNew}},
      {"the better of ours returns",
       kFresh,
       {kFailure, kGarbage, kFair, kGarbage},
       {kNew, kOther, kAlone, kOther}},
      {"slow refinement loses", kFresh, {kFailure, kSlowlyRefined, kFailure, kExact}, {kNew, kOther, kAlone}},
      {"unless it is better",
       kFresh,
       {kFailure, kSlowlyRefined, kFailure, kFair},
       {kNew, kOther, kAlone, kNew}},
      {"bad factors lose to fair ones",
       kFresh,
       {kFailure, kRescued, kFailure, kFair},
       {kNew, kOther, kAlone}},
      {"singular is left to the solver",
       kFresh,
       {kFailure, kSingular, kExact, kFairButSingular},
       {kNew, kAlone}},
      {"however bad that is", kFresh, {kFailure, kSingular, kExact, kGarbage}, {kNew, kAlone}},
      {"unless that fails",
       kHasOldOrder,
       {kSingular, kSingular, kExact, kFailure},
       {kOld, kAlone, kNew},
       true},
      {"the forecast holds", kStartsAlone, {kFailure, kExact, kExact, kFair}, {kAlone}},
      {"the forecast was wrong", kStartsAlone, {kFailure, kExact, kExact, kFailure}, {kAlone, kNew}},
      {"both are wrong",
       kStartsAlone,
       {kFailure, kGarbage, kFailure, kFailure},
       {kAlone, kNew, kOther, kAlone}},
      {"a NaN", kIsNotFinite, {kFailure, kFailure, kFailure, kFailure}, {kAlone}},
  };
  for (const Row& row : table) {
    detail::Situation situation = plain_situation();
    situation.has_old_order = row.start == kHasOldOrder;
    situation.starts_alone = row.start == kStartsAlone;
    situation.is_finite = row.start != kIsNotFinite;
    EXPECT_EQ(methods_tried(situation, row.outcomes), row.methods) << row.story;
    EXPECT_EQ(situation.previous.checks_solves, row.checks_solves) << row.story;
  }
}

TEST(FactorPolicy, AlwaysEndsWithAUsableFactorOfOursOrWithTheSolversOwn) {
  const std::array kinds{kExact,         kFair,    kGarbage,  kFailure,
                         kSlowlyRefined, kRescued, kSingular, kFairButSingular};
  for (int code = 0; code < 8 * 8 * 8 * 8 * 8; ++code) {
    detail::Situation situation = plain_situation();
    situation.has_old_order = (code >> 12 & 1) != 0;
    situation.starts_alone = (code >> 13 & 1) != 0;
    situation.previous = {kAlone, kFair, (code >> 14) * 3};
    methods_tried(situation,
                  {kinds[code & 7], kinds[code >> 3 & 7], kinds[code >> 6 & 7], kinds[code >> 9 & 7]});
    const detail::Verdict& verdict = situation.previous;
    if (verdict.method == kAlone) continue;
    ASSERT_LE(verdict.accuracy.error, 1e-7) << code;
    ASSERT_EQ(verdict.checks_solves, verdict.accuracy.is_singular) << code;
  }
}

TEST(FactorPolicy, OneBadMatrixDecidesNothingAboutTheNext) {
  for (const Accuracy& bad : {kFailure, kGarbage, kSingular}) {
    detail::Situation situation = plain_situation();
    for (int round = 0; round < 5; ++round) {
      EXPECT_EQ(methods_tried(situation, {bad, bad, bad, bad}).back(), kAlone);
      EXPECT_EQ(methods_tried(situation, {kExact, kExact, kExact, kExact}), std::vector{kNew});
    }
  }
}

std::vector<int> matrices_factored_twice(const Accuracy& ours, const Accuracy& alone, int count) {
  detail::Situation situation = plain_situation();
  std::vector<int> compared;
  for (int matrix = 0; matrix < count; ++matrix) {
    if (methods_tried(situation, {ours, ours, kFailure, alone}).size() > 1) compared.push_back(matrix);
  }
  return compared;
}

TEST(FactorPolicy, ARunOfDoubtfulMatricesIsComparedEverMoreRarely) {
  EXPECT_EQ(matrices_factored_twice(kSingular, kSingular, 40), std::vector({0, 1, 2, 4, 8, 16, 32}));
  EXPECT_EQ(matrices_factored_twice(kRescued, kFailure, 40), std::vector({0, 1, 2, 4, 8, 16, 32}));
}

TEST(FactorPolicy, SolvesAreNeverMadeToFailUnlessTheSolverHasFailedOnThatVeryMatrix) {
  EXPECT_EQ(matrices_factored_twice(kSingular, kFailure, 7), std::vector({0, 1, 2, 3, 4, 5, 6}));
}

/// A diagonal matrix, whose "factor" has the given diagonal in place of the true one.
detail::Verdict verdict_on_diagonal(const std::vector<double>& diagonal, const std::vector<double>& factored,
                                    int& solves) {
  const auto size = static_cast<Vertex>(diagonal.size());
  const auto entries = [&](const detail::EntryVisitor& visit) {
    for (Vertex row = 0; row < size; ++row) visit(row, row, diagonal[row]);
  };
  const auto multiply = [&](detail::Numbers& vector) {
    for (Vertex row = 0; row < size; ++row) vector[row] *= diagonal[row];
  };
  const auto solve = [&](detail::Numbers& vector) {
    for (Vertex row = 0; row < size; ++row) vector[row] /= factored[row];
    ++solves;
  };
  const auto factor = [](Method method) {
    return method == kNew ? detail::CheckedSolver::Status::Factored : detail::CheckedSolver::Status::Failed;
  };
  solves = 0;
  return detail::factor_and_check(
      {{size, entries}, std::numeric_limits<double>::epsilon(), multiply, solve, factor}, {});
}

TEST(FactorMeasurement, IsNotBlindedByHugeRows) {
  int solves = 0;
  EXPECT_EQ(verdict_on_diagonal({1e30, 1, 1e-30}, {1e30, 1, 1e-30}, solves).method, kNew);
  EXPECT_EQ(solves, 1);
  EXPECT_EQ(verdict_on_diagonal({1e30, 1, 1e-30}, {1e30, 1, 3e-30}, solves).method, kAlone);
  EXPECT_EQ(verdict_on_diagonal({1e30, 1, 1e-30}, {1e30, 1, std::nan("")}, solves).method, kAlone);
  const detail::Verdict refined = verdict_on_diagonal({1e30, 1, 1e-30}, {1e30, 1, 1.00000001e-30}, solves);
  EXPECT_EQ(refined.method, kNew);
  EXPECT_EQ(refined.accuracy.refinement_steps, 1);
  EXPECT_FALSE(refined.is_accurate_unrefined);
}

TEST(FactorMeasurement, DominanceIsAProofOnlyByRowsAndByColumns) {
  for (const double first : {6, 1}) {  // The matrix is [first 0; 5 6].
    int solves = 0;
    const auto entries = [&](const detail::EntryVisitor& visit) {
      visit(0, 0, first);
      visit(1, 0, 5);
      visit(1, 1, 6);
    };
    const auto multiply = [&](detail::Numbers& vector) {
      vector = {first * vector[0], 5.0 * vector[0] + 6.0 * vector[1]};
    };
    const auto solve = [&](detail::Numbers& vector) {
      vector = {vector[0] / first, (vector[1] - 5.0 * vector[0] / first) / 6.0};
      ++solves;
    };
    const auto factor = [](Method) { return detail::CheckedSolver::Status::Factored; };
    const auto pivots = [&] { return std::vector<double>{first, 6}; };
    detail::factor_and_check(
        {{2, entries}, std::numeric_limits<double>::epsilon(), multiply, solve, factor, pivots}, {});
    EXPECT_EQ(solves, first == 6 ? 0 : 1);
  }
}

}  // namespace
}  // namespace terrace::testing
