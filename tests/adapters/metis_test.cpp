#include <gtest/gtest.h>
#include <metis.h>

#include <array>

#include "test_support/graphs.hpp"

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
