#pragma once

#include <cstdint>

namespace terrace::detail {

/// Whether jobs that each hold memory in proportion to the graph should run one after the other. That
/// lowers the peak on a large graph, and a small team has enough other work meanwhile.
constexpr bool should_spare_memory(std::int64_t arcs, int threads) {
  constexpr std::int64_t kLargeGraph = 1'500'000;
  constexpr int kLargeTeam = 4;
  return arcs >= kLargeGraph && threads < kLargeTeam;
}

// The OpenMP runtime ends the process when it cannot get memory or a thread. These functions find that
// out first, so that the caller gets an exception or fewer threads instead.

/// Throws std::invalid_argument unless `requested` is a valid Options::threads.
void check_threads(int requested);

/// The team size for Options::threads, given how many threads the work could keep busy.
int team_size(int requested, std::int64_t useful);

/// Throws std::bad_alloc unless there is room for a team's or a task's records.
void require_spare_memory();

/// The first exception of a thread allocates its state, which must not wait until memory has run out.
void prepare_thread_to_throw() noexcept;

}  // namespace terrace::detail
