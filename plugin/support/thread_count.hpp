#pragma once

#include <cstdint>

namespace terrace::detail {

/// Throws std::invalid_argument unless `requested` is a valid Options::threads.
void check_threads(int requested);

/// The team size for Options::threads, given how many threads the work could keep busy. 0 follows the host's
/// OpenMP runtime if it has one, else OMP_NUM_THREADS, else the processors that this thread may use.
int team_size(int requested, std::int64_t useful);

}  // namespace terrace::detail
