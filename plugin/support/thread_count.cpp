#include "support/thread_count.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "portable/processors.hpp"

namespace terrace::detail {
namespace {

/// More threads than this for each processor only slow the work down.
constexpr int kMostThreadsPerProcessor = 8;

int default_threads() {
  if (const int threads = host_openmp_threads(); threads > 0) return threads;
  const char* text = std::getenv("OMP_NUM_THREADS");
  const long count = text == nullptr ? 0 : std::strtol(text, nullptr, 10);  // The first of a list.
  return count > 0 ? static_cast<int>(std::min<long>(count, INT16_MAX)) : processor_count();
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
  if (useful <= 1) return 1;
  const auto wanted =
      static_cast<int>(std::min<std::int64_t>(requested > 0 ? requested : default_threads(), useful));
  if (wanted <= kMostThreadsPerProcessor) return wanted;
  return std::min(
      wanted, kMostThreadsPerProcessor * std::max(1, static_cast<int>(std::thread::hardware_concurrency())));
}

}  // namespace terrace::detail
