// What an ordering must not do to the program around it. This program replaces operator new.
#include <gtest/gtest.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <fstream>
#include <thread>

#include "base/portable/sanitizer.hpp"
#include "base/support/parallel.hpp"
#include "base/support/stop_request.hpp"
#include "terrace/reorderer.hpp"
#include "terrace/separator.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/sequences.hpp"
#include "test_support/thread_ranks.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace {

/// Allocations fail from the moment this has counted down to 0.
std::atomic<std::int64_t> allocations_left{std::numeric_limits<std::int64_t>::max()};
/// The same for one thread.
thread_local std::int64_t own_allocations_left = std::numeric_limits<std::int64_t>::max();

std::atomic<int> failures_in_arenas{0};

bool is_exhausted() {
  return --allocations_left < 0 || --own_allocations_left < 0;
}

}  // namespace

// The linker sends the calls of allocate_scratch to the second of these.
void* real_allocate_scratch(std::size_t bytes) asm("__real__ZN7terrace6detail16allocate_scratchEm");
void* failing_allocate_scratch(std::size_t bytes) asm("__wrap__ZN7terrace6detail16allocate_scratchEm");
void* failing_allocate_scratch(std::size_t bytes) {
  if (terrace::detail::ScratchScope::current_arena() == nullptr || !is_exhausted())
    return real_allocate_scratch(bytes);
  ++failures_in_arenas;
  throw std::bad_alloc();
}

void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return is_exhausted() ? nullptr : std::malloc(bytes + 1);
}
void* operator new(std::size_t bytes) {
  void* block = operator new(bytes, std::nothrow);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
void operator delete(void* block) noexcept {
  std::free(block);
}
void operator delete(void* block, std::size_t /*bytes*/) noexcept {
  std::free(block);
}

namespace terrace::testing {
namespace {

constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max();

Options on_threads(int threads, Preset preset = Preset::Default) {
  Options options = with_preset(preset);
  options.threads = threads;
  return options;
}

/// Whether `work` returns true in a forked child, within a minute.
template <class Work>
bool holds_in_child(const Work& work) {
  if (fork() == 0) {
    alarm(60);
    _exit(work() ? 0 : 1);
  }
  int status = 1;
  wait(&status);
  return status == 0;
}

TEST(Host, AForkedChildOrdersAgain) {
  const Graph graph = grid(40, 40, 3);
  for (const NamedOrdering& ordering : orderings()) {
    const Options options = on_threads(3, Preset::Strong);
    const Permutation before = ordering.compute(graph, options);
    EXPECT_TRUE(
        holds_in_child([&] { return ordering.compute(graph, options).old_of_new() == before.old_of_new(); }));
  }
}

TEST(Host, ThreadsThatCannotStartAreDoneWithout) {
  const Graph graph = grid(20, 20, 20);
  const Permutation expected = level_nd(graph, on_threads(1));
  EXPECT_TRUE(holds_in_child([&] {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, std::size_t{1} << 62U);
    pthread_setattr_default_np(&attributes);
    pthread_t thread{};
    const bool can_start = pthread_create(
                               &thread, nullptr, [](void* none) { return none; }, nullptr) == 0;
    return !can_start && level_nd(graph, on_threads(4)).old_of_new() == expected.old_of_new();
  }));
}

TEST(Host, MoreAddressSpaceNeverMakesEightThreadsFail) {
  if (detail::kHasAddressSanitizer) GTEST_SKIP() << "the sanitizer needs terabytes of address space";
  const Graph graph = grid(40, 40, 30);
  const Permutation expected = level_nd(graph, on_threads(1, Preset::Fast));
  rlim_t used_pages = 0;
  std::ifstream("/proc/self/statm") >> used_pages;
  for (const rlim_t megabytes : {40, 120, 200, 400, 700, 1200}) {
    EXPECT_TRUE(holds_in_child([&] {
      const rlim_t bytes = used_pages * sysconf(_SC_PAGESIZE) + (megabytes << 20U);
      const rlimit limit{bytes, bytes};
      return setrlimit(RLIMIT_AS, &limit) == 0 &&
             level_nd(graph, on_threads(8, Preset::Fast)).old_of_new() == expected.old_of_new();
    })) << megabytes;
  }
}

#ifdef _OPENMP
int private_value = 0;
#pragma omp threadprivate(private_value)

TEST(Host, ItsOpenMpPoolIsFollowedAndLeftAlone) {
  omp_set_dynamic(0);
  omp_set_num_threads(5);
  setenv("OMP_NUM_THREADS", "2", 1);  // Lifts the quota of the machine that runs the test.
  EXPECT_EQ(detail::team_size(0, 100), 5);
  std::atomic<int> kept{0};
#pragma omp parallel
  private_value = 1 + omp_get_thread_num();
  level_nd(grid(20, 20, 20), on_threads(2));
#pragma omp parallel
  kept += static_cast<int>(private_value == 1 + omp_get_thread_num() && detail::team_size(0, 100) == 1);
  EXPECT_EQ(kept, 5);
}
#endif

/// Lets memory run out at places spread over the whole call. Each try must end in the right order or
/// bad_alloc.
void sweep_allocation_failures(const NamedOrdering& ordering, const Graph& graph, const Options& options) {
  constexpr int kTries = 40;
  const Permutation expected = ordering.compute(graph, options);
  allocations_left = kUnlimited;
  ordering.compute(graph, options);
  const std::int64_t needed = kUnlimited - allocations_left;
  int failures = 0;
  for (std::int64_t step = 0; step < kTries; ++step) {
    allocations_left = step + needed * step * step / (kTries * kTries);
    try {
      const Permutation order = ordering.compute(graph, options);
      allocations_left = kUnlimited;
      EXPECT_EQ(order.old_of_new(), expected.old_of_new());
    } catch (const std::bad_alloc&) {
      allocations_left = kUnlimited;
      ++failures;
    }
  }
  EXPECT_GT(failures, kTries / 4) << ordering.name;
}

TEST(Host, ExhaustedMemoryIsAnExceptionWhereverItHappens) {
  Random random(1);
  const Graph graph = bordered(with_pendants(grid(14, 14, 10), path(30), 9, 1, random), 6, 150, 1960, random);
  for (const int threads : {1, 3}) {
    Options options = on_threads(threads);
    for (const NamedOrdering& ordering : orderings()) sweep_allocation_failures(ordering, graph, options);
    options.last = {3, 99, 1000};
    sweep_allocation_failures(find_ordering("levelnd"), graph, options);
  }
  for (const NamedOrdering& ordering : orderings())
    sweep_allocation_failures(ordering, grid(21, 20), on_threads(2, Preset::Strong));
}

TEST(Host, ExhaustedMemoryOnOneRankReachesAll) {
  constexpr int kTries = 150;
  const StoredPattern pattern(side_by_side(grid(9, 8, 7), copies(path(3), 40)));
  std::int64_t needed = 0;
  // Cuts in bands gather coarse graphs too, so this reaches the code of both ways.
  const auto run_with = [&](std::int64_t allocations) {
    return order_on_ranks(pattern, {1, 1, 1}, on_threads(1), {0, -1, false}, [&](int rank, bool starts) {
      if (rank != 1) return;
      if (allocations == kUnlimited && !starts) needed = kUnlimited - own_allocations_left;
      own_allocations_left = starts ? allocations : kUnlimited;
    });
  };
  const Permutation expected = run_with(kUnlimited).permutation();
  int failures = failures_in_arenas = 0;
  for (int step = 0; step < kTries; ++step) {
    const SpreadRun run = run_with(needed * step / kTries);
    failures += static_cast<int>(run.first_failed == std::vector({1, 1, 1}));
  }
  EXPECT_EQ(failures, kTries);
  EXPECT_GT(failures_in_arenas, kTries / 6);
  EXPECT_EQ(run_with(needed).permutation().old_of_new(), expected.old_of_new());
}

TEST(Host, AReordererOutlivesExhaustedMemory) {
  const Sequence next = local_refinement(grid(30, 30, 1, true));
  Reorderer starved(on_threads(1));
  Reorderer fed(on_threads(1));
  int failures = 0;
  for (int step = 0; step < 6; ++step) {
    const Graph graph = next();
    Permutation order;
    for (std::int64_t allocations = 0; order.size() == 0; allocations += 1 + allocations / 8) {
      allocations_left = allocations;
      try {
        order = starved.order(graph);
      } catch (const std::bad_alloc&) {
        ++failures;
      }
      allocations_left = kUnlimited;
    }
    EXPECT_EQ(order.old_of_new(), fed.order(graph).old_of_new());
  }
  EXPECT_GT(failures, 100);
}

TEST(Host, ARequestToStopEndsEveryOrdering) {
  const Graph graph = grid(25, 25, 25);
  std::atomic<bool> is_requested{true};
  detail::stop_request = &is_requested;
  for (const NamedOrdering& ordering : orderings())
    EXPECT_THROW(ordering.compute(graph, {}), std::runtime_error);
  is_requested = false;
  EXPECT_EQ(level_nd(graph).size(), graph.size());
  detail::stop_request = nullptr;
}

}  // namespace
}  // namespace terrace::testing
