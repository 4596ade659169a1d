#pragma once

#include <thread>

namespace terrace::detail {

/// How many this thread may use.
int processor_count();

/// The threads that the host's OpenMP runtime would start here, or 0 if it has none.
int host_openmp_threads();

/// Under OMP_PROC_BIND and its like, the caller is pinned to one place, and a new thread would inherit that.
/// This lets it run on all of the host's places.
void unpin(std::thread& thread) noexcept;

}  // namespace terrace::detail
