#include <gtest/gtest.h>
#include <metis.h>

#include <array>
#include <map>

#include "test_support/cliffs.hpp"

// NOLINTBEGIN(readability-identifier-naming): others' names
extern "C" int metis_nodend_(idx_t*, idx_t*, idx_t*, idx_t*, idx_t*, idx_t*, idx_t*);
extern "C" int SuiteSparse_metis_METIS_NodeND(int64_t*, int64_t*, int64_t*, int64_t*, int64_t*, int64_t*,
                                              int64_t*);
// NOLINTEND(readability-identifier-naming)

namespace terrace::testing {
namespace {

TEST(MetisStandIn, GivesLevelNdWithWeightsInEitherNumbering) {
  Random random(1);
  const Graph graph = with_random_weights(assorted(0, 500, random), 4, random);
  const Permutation expected = level_nd(graph);
  for (const idx_t base : {0, 1}) {
    const auto shifted = [base](const auto& items) {
      std::vector<idx_t> result(items.begin(), items.end());
      for (idx_t& item : result) item += base;
      return result;
    };
    idx_t size = graph.size();
    std::vector<idx_t> weights(graph.weights().begin(), graph.weights().end());
    std::replace(weights.begin(), weights.end(), 1, 0);
    std::array<idx_t, METIS_NOPTIONS> options{};
    options.fill(-1);
    options[METIS_OPTION_NUMBERING] = base;
    std::vector<idx_t> order(size);
    std::vector<idx_t> inverse(size);
    ASSERT_EQ(METIS_NodeND(&size, shifted(graph.offsets()).data(), shifted(graph.neighbors()).data(),
                           weights.data(), options.data(), order.data(), inverse.data()),
              METIS_OK);
    EXPECT_EQ(order, shifted(expected.old_of_new()));
    EXPECT_EQ(inverse, shifted(expected.new_of_old()));
  }
}

template <class Index>
std::vector<Vertex> order_by(int (*function)(Index*, Index*, Index*, Index*, Index*, Index*, Index*),
                             const Graph& graph, const std::map<int, int>& given = {}, int base = 0) {
  Index size = graph.size();
  std::vector<Index> offsets(graph.offsets().begin(), graph.offsets().end());
  std::vector<Index> indices(graph.neighbors().begin(), graph.neighbors().end());
  std::vector<Index> options(METIS_NOPTIONS, -1);
  std::vector<Index> order(size);
  std::vector<Index> inverse(size);
  for (const auto& [place, value] : given) options[place] = value;
  for (auto* numbers : {&offsets, &indices}) {
    for (Index& number : *numbers) number += base;
  }
  EXPECT_EQ(
      function(&size, offsets.data(), indices.data(), nullptr, options.data(), order.data(), inverse.data()),
      METIS_OK);
  for (Index& vertex : order) vertex -= base;
  return {order.begin(), order.end()};
}

TEST(MetisStandIn, AnswersToEveryNameAndBothLayoutsOfTheOptions) {
  Random random(2);
  const Graph graph = expander(900, random);
  setenv("TERRACE_PRESET", "strong", 1);  // Which makes the most random choices.
  Options seeded = with_preset(Preset::Strong);
  seeded.seed = 7;
  const std::vector<Vertex> expected = level_nd(graph, seeded).old_of_new();
  EXPECT_NE(expected, level_nd(graph, with_preset(Preset::Strong)).old_of_new());
  EXPECT_EQ(order_by(metis_nodend_, graph, {{8, 7}, {9, 1}, {17, 1}}, 1), expected);  // METIS 5.1
  EXPECT_EQ(order_by(METIS_NodeND, graph, {{8, 2}, {9, 7}, {18, 1}}, 1), expected);   // METIS 5.2
  EXPECT_EQ(order_by(METIS_NodeND, graph, {{9, 7}, {17, 200}}), expected);            // 5.2's UFACTOR
  EXPECT_EQ(order_by(SuiteSparse_metis_METIS_NodeND, graph, {{8, 7}}), expected);
  unsetenv("TERRACE_PRESET");
}

TEST(MetisStandIn, TheEnvironmentChoosesPresetAndThreads) {
  const Graph graph = grid(40, 40);
  const auto said_with = [&](const std::map<std::string, const char*>& variables, Preset preset) {
    for (const auto& [name, value] : variables) setenv(name.c_str(), value, 1);
    ::testing::internal::CaptureStderr();
    const std::vector<Vertex> order = order_by(METIS_NodeND, graph);
    std::string said = ::testing::internal::GetCapturedStderr();
    for (const auto& variable : variables) unsetenv(variable.first.c_str());
    EXPECT_EQ(order, level_nd(graph, with_preset(preset)).old_of_new());
    return said;
  };
  unsetenv("OMP_NUM_THREADS");
  const auto has = [](const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
  };
  EXPECT_EQ(said_with({{"TERRACE_PRESET", "fast"}}, Preset::Fast), "");
  EXPECT_PRED2(has, said_with({{"TERRACE_PRESET", "best"}}, Preset::Default), "ignoring TERRACE_PRESET=best");
  EXPECT_PRED2(has, said_with({{"TERRACE_VIEW", "1"}, {"PMI_SIZE", "1"}}, Preset::Default),
               "threads default): rows 1600");
  EXPECT_PRED2(has, said_with({{"TERRACE_VIEW", "1"}, {"OMPI_COMM_WORLD_SIZE", "4"}}, Preset::Default),
               "threads 1)");
  EXPECT_PRED2(
      has, said_with({{"TERRACE_VIEW", "1"}, {"PMI_SIZE", "4"}, {"TERRACE_THREADS", "3"}}, Preset::Default),
      "threads 3)");
}

TEST(MetisStandIn, BadInputGetsMetissCodeAndChangesNothing) {
  idx_t size = 2;
  std::vector<idx_t> offsets{0, 1, 2};
  std::vector<idx_t> indices{1, 2};
  std::vector<idx_t> order{9, 9};
  std::vector<idx_t> inverse{9, 9};
  EXPECT_EQ(
      METIS_NodeND(&size, offsets.data(), indices.data(), nullptr, nullptr, order.data(), inverse.data()),
      METIS_ERROR_INPUT);
  indices[1] = 0;
  EXPECT_EQ(
      METIS_NodeND(nullptr, offsets.data(), indices.data(), nullptr, nullptr, order.data(), inverse.data()),
      METIS_ERROR_INPUT);
  EXPECT_EQ(METIS_NodeND(&size, offsets.data(), indices.data(), nullptr, nullptr, order.data(), nullptr),
            METIS_ERROR_INPUT);
  EXPECT_EQ(order, std::vector<idx_t>({9, 9}));
  EXPECT_EQ(inverse, order);
}

}  // namespace
}  // namespace terrace::testing
