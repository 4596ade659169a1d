#include "base/portable/processors.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>

// Null unless the host has an OpenMP runtime. We ask it questions, and never start its threads.
extern "C" {
[[gnu::weak]] int omp_get_max_threads();
[[gnu::weak]] int omp_in_parallel();
[[gnu::weak]] int omp_get_num_places();
[[gnu::weak]] int omp_get_place_num_procs(int place);
[[gnu::weak]] void omp_get_place_proc_ids(int place, int* processors);
}
#endif

namespace terrace::detail {

int processor_count() {
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

int host_openmp_threads() {
#ifdef __linux__
  if (omp_get_max_threads != nullptr && omp_in_parallel != nullptr)
    return omp_in_parallel() != 0 ? 1 : omp_get_max_threads();
#endif
  return 0;
}

void unpin([[maybe_unused]] std::thread& thread) noexcept {
#ifdef __linux__
  constexpr std::array kPinning{"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"};
  const auto is_set = [](const char* variable) { return std::getenv(variable) != nullptr; };
  if (omp_get_num_places == nullptr || std::none_of(kPinning.begin(), kPinning.end(), is_set)) return;
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  std::array<int, CPU_SETSIZE> processors{};
  for (int place = 0; place < omp_get_num_places(); ++place) {
    const int count = omp_get_place_num_procs(place);
    if (count > CPU_SETSIZE) return;
    omp_get_place_proc_ids(place, processors.data());
    for (int index = 0; index < count; ++index) CPU_SET(processors[index], &allowed);
  }
  if (CPU_COUNT(&allowed) > 0) pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
#endif
}

}  // namespace terrace::detail
