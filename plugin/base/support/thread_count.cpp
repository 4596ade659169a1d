#include "base/support/thread_count.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "base/portable/cpu_quota.hpp"
#include "base/portable/pages.hpp"
#include "base/portable/processors.hpp"

namespace terrace::detail {
namespace {

/// More threads than this for each processor only slow the work down.
constexpr int kMostThreadsPerProcessor = 8;

/// The first number in an environment variable. Nothing if it is unset, empty or not a positive count.
std::optional<int> count_in(const char* variable) {
  const char* text = std::getenv(variable);
  const long count = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  if (count <= 0) return std::nullopt;
  return static_cast<int>(std::min<long>(count, INT16_MAX));
}

/// OpenMP runtimes ignore the CPU quota, so it is applied here, unless the user has set OMP_NUM_THREADS.
int default_threads() {
  const std::optional<int> named = count_in("OMP_NUM_THREADS");
  int threads = host_openmp_threads();
  if (threads == 0) threads = named ? *named : processor_count();
  if (!named && threads > 1) threads = std::min(threads, cpu_quota().value_or(threads));
  return std::min(threads, count_in("OMP_THREAD_LIMIT").value_or(threads));
}

/// The C library keeps a thread's address space after the thread has ended, so half is left to the host.
std::int64_t threads_that_fit(std::int64_t bytes) {
  const std::optional<std::size_t> left = address_space_left();
  if (!left) return INT16_MAX;
  const auto spare = static_cast<std::int64_t>(*left / 2) - bytes;
  return 1 + std::max<std::int64_t>(spare, 0) / static_cast<std::int64_t>(address_space_of_thread());
}

}  // namespace

bool environment_names_threads() {
  return count_in("OMP_NUM_THREADS").has_value();
}

void check_threads(int requested) {
  if (requested < 0) {
    throw std::invalid_argument("threads is " + std::to_string(requested) +
                                "; give a positive count, or 0 to follow OMP_NUM_THREADS");
  }
}

int team_size(int requested, std::int64_t useful, std::int64_t bytes) {
  check_threads(requested);
  if (useful <= 1) return 1;
  std::int64_t threads = std::min<std::int64_t>(requested > 0 ? requested : default_threads(), useful);
  if (threads > kMostThreadsPerProcessor)
    threads = std::min<std::int64_t>(
        threads, kMostThreadsPerProcessor * std::max(1U, std::thread::hardware_concurrency()));
  if (threads > 1) threads = std::min(threads, threads_that_fit(bytes));
  return static_cast<int>(threads);
}

}  // namespace terrace::detail
