#pragma once

#include <cstdint>

namespace terrace::detail {

/// Whether OMP_NUM_THREADS holds a count.
bool environment_names_threads();

/// Throws std::invalid_argument unless `requested` is a valid Options::threads.
void check_threads(int requested);

/// The team size for Options::threads, given how many threads the work could keep busy. 0 follows the host's
/// OpenMP runtime if it has one, else OMP_NUM_THREADS, else the processors that this thread may use.
/// OMP_THREAD_LIMIT caps that default, and so does a quota of processor time unless OMP_NUM_THREADS is set.
///
/// Under a limit on the address space, threads take only what is left after the work's `bytes`.
int team_size(int requested, std::int64_t useful, std::int64_t bytes = 0);

}  // namespace terrace::detail
