#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <fstream>

#include "base/portable/sanitizer.hpp"
#include "terrace/terrace.h"
#include "test_support/graphs.hpp"
#include "test_support/matchers.hpp"

namespace terrace::testing {
namespace {

template <class Index>
struct Call {
  static constexpr Index kUntouched = -7;
  const char* ordering = "levelnd";
  Index size;
  std::vector<Index> offsets;
  std::vector<Index> indices;
  std::vector<Index> weights;
  std::vector<Index> last;
  terrace_options options{};
  std::vector<Index> result;
  std::array<char, TERRACE_MESSAGE_SIZE> message{};

  explicit Call(const Graph& graph, int base = 0)
      : size(graph.size()),
        offsets(graph.offsets().begin(), graph.offsets().end()),
        indices(graph.neighbors().begin(), graph.neighbors().end()),
        result(graph.size(), kUntouched) {
    options.base = base;
    for (Index& offset : offsets) offset += base;
    for (Index& index : indices) index += base;
  }

  int run() {
    const auto data = [](auto& items) { return items.empty() ? nullptr : items.data(); };
    const auto function = std::get<sizeof(Index) / 8>(std::pair(&terrace_order_32, &terrace_order_64));
    return function(ordering, size, data(offsets), data(indices), data(weights),
                    static_cast<Index>(last.size()), data(last), &options, data(result), message.data());
  }

  [[nodiscard]] bool is_untouched() const { return result == std::vector<Index>(result.size(), kUntouched); }
};

template <class Index>
class CInterface : public ::testing::Test {};
using IndexTypes = ::testing::Types<std::int32_t, std::int64_t>;
TYPED_TEST_SUITE(CInterface, IndexTypes);

TYPED_TEST(CInterface, GivesWhatTheLibraryGivesInBothBases) {
  Random random(1);
  const Graph graph = with_random_weights(assorted(0, 400, random), 3, random);
  Options options = with_preset(Preset::Strong);
  options.seed = 9;
  options.last = {0, 5};
  for (const NamedOrdering& ordering : orderings()) {
    for (const int base : {0, 1}) {
      Call<TypeParam> call(graph, base);
      call.ordering = ordering.name;
      call.weights.assign(graph.weights().begin(), graph.weights().end());
      call.last = {base, 5 + base};
      call.options.preset = TERRACE_PRESET_STRONG;
      call.options.seed = 9;
      ASSERT_EQ(call.run(), TERRACE_OK) << call.message.data();
      for (TypeParam& vertex : call.result) vertex -= base;
      EXPECT_EQ(std::vector<Vertex>(call.result.begin(), call.result.end()),
                ordering.compute(graph, options).old_of_new());
    }
  }
  EXPECT_EQ(Call<TypeParam>(Graph()).run(), TERRACE_OK);
}

TYPED_TEST(CInterface, BadInputGetsACauseAndChangesNothing) {
  using Own = Call<TypeParam>;
  const std::vector<std::pair<std::string, void (*)(Own&)>> faults{
      {"decrease", [](Own& call) { call.offsets[2] = 0; }},
      {"must start at", [](Own& call) { ++call.offsets[0]; }},
      {"out of range", [](Own& call) { call.indices[1] = 5; }},
      {"out of range", [](Own& call) { call.indices[1] = std::numeric_limits<TypeParam>::min(); }},
      {"offsets array is null", [](Own& call) { call.offsets.clear(); }},
      {"indices array is null", [](Own& call) { call.indices.clear(); }},
      {"old_of_new array is null", [](Own& call) { call.result.clear(); }},
      {"negative", [](Own& call) { call.size = -1; }},
      {"must be positive",
       [](Own& call) {
         call.weights = {1, 0, 1, 1};
       }},
      {"last holds 9", [](Own& call) { call.last = {9}; }},
      {"choose one of", [](Own& call) { call.ordering = nullptr; }},
      {"preset is 4", [](Own& call) { call.options.preset = 4; }},
      {"base is 2", [](Own& call) { call.options.base = 2; }},
      {"reserved", [](Own& call) { call.options.reserved[4] = 1; }}};
  for (const auto& [cause, damage] : faults) {
    for (const int base : {0, 1}) {
      Own call(path(4), base);
      damage(call);
      EXPECT_EQ(call.run(), TERRACE_INVALID_INPUT) << cause;
      EXPECT_THAT(std::string(call.message.data()), HasSubstr(cause));
      EXPECT_TRUE(call.is_untouched());
    }
  }
}

TEST(CStatus, TooManyRowsAreTooLarge) {
  Call<std::int64_t> call(path(4));
  call.size = std::int64_t{1} << 31;
  EXPECT_STREQ(terrace_status_text(call.run()), "input too large");
  EXPECT_STREQ(terrace_status_text(-1), "unknown status");
}

/// The path 1 - 2 - ... - 7, counted from 1 and dissected by hand.
template <class Index>
struct DissectedPath : Call<Index> {
  DissectedPath() : Call<Index>(path(7), 1) { this->result = {1, 3, 2, 5, 7, 6, 4}; }
};

template <class Index, class Measure, class FindTree, class FindBinaryTree>
void check_analysis(Measure measure, FindTree find_tree, FindBinaryTree find_binary_tree) {
  using List = std::vector<Index>;
  DissectedPath<Index> call;
  const Index* offsets = call.offsets.data();
  const Index* indices = call.indices.data();
  terrace_figures figures{};
  EXPECT_EQ(measure(7, offsets, indices, nullptr, &call.options, call.result.data(), &figures, nullptr),
            TERRACE_OK);
  EXPECT_EQ(std::tuple(figures.nonzeros, figures.flops, figures.bandwidth), std::tuple(15, 35.0, 5));

  Index count = 0;
  List parent(7);
  List nodes(7);
  EXPECT_EQ(find_tree(7, offsets, indices, &call.options, call.result.data(), 3, &count, parent.data(),
                      nodes.data(), nullptr),
            TERRACE_OK);
  EXPECT_EQ(List(parent.begin(), parent.begin() + count), List({3, 3, 0}));
  EXPECT_EQ(nodes, List({1, 1, 1, 3, 2, 2, 2}));

  List sizes(3);
  EXPECT_EQ(find_binary_tree(7, offsets, indices, nullptr, &call.options, call.result.data(), 1, sizes.data(),
                             nullptr),
            TERRACE_OK);
  EXPECT_EQ(sizes, List({3, 3, 1}));
  EXPECT_EQ(call.result.back(), 4);
  EXPECT_EQ(find_binary_tree(7, offsets, indices, nullptr, &call.options, call.result.data(), 25,
                             sizes.data(), nullptr),
            TERRACE_INVALID_INPUT);
  call.result[0] = 4;
  EXPECT_EQ(measure(7, offsets, indices, nullptr, &call.options, call.result.data(), &figures, nullptr),
            TERRACE_INVALID_INPUT);
  EXPECT_EQ(figures.nonzeros, 15);
}

TEST(CAnalysis, TellsTheFiguresAndTreesOfAnOrder) {
  check_analysis<std::int32_t>(terrace_measure_32, terrace_separator_tree_32, terrace_binary_tree_32);
  check_analysis<std::int64_t>(terrace_measure_64, terrace_separator_tree_64, terrace_binary_tree_64);
  EXPECT_STREQ(terrace_version(), TERRACE_VERSION);
}

/// Raises a cap on memory in small steps, so that allocations fail at many different places.
[[noreturn]] void order_under_rising_caps(int threads) {
  Call<std::int32_t> call(grid(30, 30, 20));
  call.options.threads = threads;
  rlimit cap{};
  getrlimit(RLIMIT_AS, &cap);
  std::ifstream("/proc/self/statm") >> cap.rlim_cur;
  cap.rlim_cur *= sysconf(_SC_PAGE_SIZE);
  int failures = 0;
  for (; setrlimit(RLIMIT_AS, &cap) == 0 && call.run() == TERRACE_OUT_OF_MEMORY && call.is_untouched();
       ++failures) {
    cap.rlim_cur += rlim_t{64} << 10U;
  }
  _exit(failures > 5 && !call.is_untouched() && call.message[0] == '\0' ? 42 : 1);
}

TEST(CStatusDeathTest, ExhaustedMemoryIsAnErrorCode) {
  if (detail::kHasAddressSanitizer) GTEST_SKIP() << "AddressSanitizer cannot run under a memory cap";
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(order_under_rising_caps(1), ::testing::ExitedWithCode(42), "");
  EXPECT_EXIT(order_under_rising_caps(4), ::testing::ExitedWithCode(42), "");
}

}  // namespace
}  // namespace terrace::testing
