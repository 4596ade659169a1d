#pragma once

#include <thread>

namespace terrace::detail {

/// The number of processors on which this thread may run.
int processor_count();

/// The threads that the host's OpenMP runtime would start here, or 0 if it has none.
int host_openmp_threads();

/// Lets `thread` run on all of the host's OpenMP places. Under OMP_PROC_BIND and similar variables, the
/// caller is pinned to one place, and a new thread would inherit that.
void unpin(std::thread& thread) noexcept;

}  // namespace terrace::detail
