#include "support/threads.hpp"

#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

namespace terrace::detail {
namespace {

/// More threads than this for each processor only slow the work down.
constexpr int kMostThreadsPerProcessor = 8;
constexpr std::size_t kSpareBytes = 8192;

/// How many of `wanted` threads, this one included, can exist at once. The C library keeps their stacks
/// for the threads that OpenMP starts next.
int startable_threads(int wanted) {
  std::vector<pthread_t> started;
  started.reserve(wanted);
  const auto do_nothing = [](void* argument) { return argument; };
  for (pthread_t thread{}; static_cast<int>(started.size()) + 1 < wanted; started.push_back(thread)) {
    if (pthread_create(&thread, nullptr, do_nothing, nullptr) != 0) break;
  }
  for (const pthread_t thread : started) pthread_join(thread, nullptr);
  return static_cast<int>(started.size()) + 1;
}

}  // namespace

void check_threads(int requested) {
  if (requested < 0) {
    throw std::invalid_argument("threads is " + std::to_string(requested) +
                                "; give a positive count, or 0 to follow OMP_NUM_THREADS");
  }
}

int team_size(int requested, std::int64_t useful) {
  check_threads(requested);
  const auto wanted =
      static_cast<int>(std::min<std::int64_t>(requested > 0 ? requested : omp_get_max_threads(), useful));
  if (wanted <= 1) return 1;
  // OpenMP keeps the threads of the caller's last team.
  thread_local int kept_threads = 1;
  if (wanted <= kept_threads) return kept_threads = wanted;
  return kept_threads = startable_threads(std::min(wanted, kMostThreadsPerProcessor * omp_get_num_procs()));
}

void require_spare_memory() {
  void* volatile block = std::malloc(kSpareBytes);
  if (block == nullptr) throw std::bad_alloc();
  std::free(block);
}

void prepare_thread_to_throw() noexcept {
  const volatile int in_flight = std::uncaught_exceptions();
  static_cast<void>(in_flight);
}

}  // namespace terrace::detail
