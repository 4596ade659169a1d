#pragma once

#include <algorithm>
#include <cstdint>

#include "base/support/team.hpp"
#include "base/support/thread_count.hpp"

namespace terrace::detail {

/// Whether jobs that each hold memory in proportion to the graph should run one after the other.
constexpr bool should_spare_memory(std::int64_t arcs) {
  constexpr std::int64_t kLargeGraph = 1'500'000;
  return arcs >= kLargeGraph;
}

template <class Work>
void run_in_team(int threads, const Work& work) {
  lead_team(threads, [&](int /*index*/) { work(); });
}

/// Calls body(0) .. body(count - 1) and waits for them: as tasks of the current team if `concurrent`.
template <class Body>
void for_each_task(int count, bool concurrent, const Body& body) {
  if (concurrent) return fork_and_join(count, body);
  for (int index = 0; index < count; ++index) body(index);
}

/// Runs two jobs, side by side if `concurrent`.
template <class First, class Second>
void run_both(bool concurrent, const First& first, const Second& second) {
  for_each_task(2, concurrent, [&](int index) { index == 0 ? first() : second(); });
}

/// Splits 0 .. size - 1 among at most `threads` threads of the current team.
class Slices {
 public:
  explicit Slices(std::int32_t size, int threads = team_threads())
      : size_(size), count_(std::clamp(size / kLeastSize, 1, threads)) {}

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] std::int32_t start(int slice) const {
    return static_cast<std::int32_t>(std::int64_t{size_} * slice / count_);
  }

  /// Calls body(slice, first, end) for each, and waits for them.
  template <class Body>
  void for_each(const Body& body) const {
    for_each_task(count_, count_ > 1, [&](int slice) { body(slice, start(slice), start(slice + 1)); });
  }

  /// Calls body(index) for each index.
  template <class Body>
  void for_each_index(const Body& body) const {
    for_each([&](int /*slice*/, std::int32_t first, std::int32_t end) {
      for (std::int32_t index = first; index < end; ++index) body(index);
    });
  }

 private:
  /// Smaller slices keep more threads busy and cost more tasks.
  static constexpr std::int32_t kLeastSize = 1 << 12;
  std::int32_t size_;
  int count_;
};

}  // namespace terrace::detail
