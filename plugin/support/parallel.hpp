#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>

#include "support/threads.hpp"

namespace terrace::detail {

/// Carries the first exception out of OpenMP tasks, which must not throw.
class FirstError {
 public:
  /// Runs `work` unless an earlier piece has failed.
  template <class Work>
  void guard(const Work& work) noexcept {
    if (failed_.load()) return;
    try {
      work();
    } catch (...) {
      if (!failed_.exchange(true)) error_ = std::current_exception();
    }
  }

  /// Call once all guarded work has ended.
  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  std::atomic<bool> failed_{false};
  std::exception_ptr error_;
};

/// Runs `work` on one thread of a new team, and returns when all the tasks it led to have ended.
template <class Work>
void run_in_team(int threads, const Work& work) {
  FirstError error;
  require_spare_memory();
#pragma omp parallel num_threads(threads) default(shared)
  {
    prepare_thread_to_throw();
#pragma omp master
    error.guard(work);
  }
  error.rethrow();
}

/// Leaves `work` to the current team. `error`, and whatever `work` refers to, must outlive the task.
template <class Work>
void start_task(FirstError& error, Work work) {
  FirstError* guard = &error;
  error.guard([guard, &work] {
    require_spare_memory();
    const Work copy = work;
#pragma omp task default(none) firstprivate(guard, copy)
    guard->guard(copy);
  });
}

/// Calls body(0) .. body(count - 1) and waits for them: as tasks of the current team if `concurrent`.
template <class Body>
void for_each_task(int count, bool concurrent, const Body& body) {
  if (!concurrent || count < 2 || omp_get_num_threads() == 1) {
    for (int index = 0; index < count; ++index) body(index);
    return;
  }
  FirstError error;
  require_spare_memory();
#pragma omp taskgroup
  {
    for (int index = 1; index < count; ++index) start_task(error, [&body, index] { body(index); });
    error.guard([&] { body(0); });
  }
  error.rethrow();
}

/// Splits 0 .. size - 1 among at most `threads` threads of the current team.
class Slices {
 public:
  Slices(std::int32_t size, int threads) : size_(size), count_(std::clamp(size / kLeastSize, 1, threads)) {}

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] std::int32_t start(int slice) const {
    return static_cast<std::int32_t>(std::int64_t{size_} * slice / count_);
  }

  /// Calls body(slice, first, end) for each, and waits for them.
  template <class Body>
  void for_each(const Body& body) const {
    for_each_task(count_, true, [&](int slice) { body(slice, start(slice), start(slice + 1)); });
  }

 private:
  static constexpr std::int32_t kLeastSize =
      1 << 14;  // Smaller slices keep more threads busy and cost more tasks.
  std::int32_t size_;
  int count_;
};

}  // namespace terrace::detail
