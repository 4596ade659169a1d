// Fork-join parallelism on threads that live for one call. Nothing outlasts the call, so a forked child
// works, the host's own threads are left alone, and a thread that cannot start is simply done without.
#pragma once

#include <memory>
#include "base/support/profile.hpp"

namespace terrace::detail {

/// Refers to a function of a task's index, without copying it or allocating.
class TaskBody {
 public:
  template <class Body>
  TaskBody(const Body& body)  // NOLINT(google-explicit-constructor): converts as std::function does
      : body_(std::addressof(body)),
        call_([](const void* erased, int index) { (*static_cast<const Body*>(erased))(index); }) {}

  void operator()(int index) const { call_(body_, index); }

 private:
  const void* body_;
  void (*call_)(const void*, int);
};

/// Runs body(0) on this thread, with up to `threads` - 1 others to take the tasks that it forks.
/// Inside a team, it joins that one.
void lead_team(int threads, TaskBody body);

/// Runs body(0) .. body(count - 1) on the current team and waits for them. The first exception is thrown
/// once all that have started have ended.
void fork_and_join(int count, TaskBody body);

/// The size of the current team, and this thread's index in it. Outside a team they are 1 and 0.
int team_threads();
int thread_index();

/// How many threads the current task should divide its loops among. No result may depend on it.
int useful_threads();

/// Sets useful_threads() while it lives, also for the tasks that are forked meanwhile.
class ThreadShare {
 public:
  explicit ThreadShare(int threads);
  ThreadShare(const ThreadShare&) = delete;
  ThreadShare& operator=(const ThreadShare&) = delete;
  ~ThreadShare();

 private:
  int outer_;
};

/// The seconds that some work takes on one thread, and those along its longest chain of tasks.
struct WorkAndSpan {
  double work = 0;
  Timesheet span;
};

/// Runs body(0) on this thread alone, but divided as for a team of `threads`, and times its task graph. A
/// fork adds `handover_seconds` of waiting to the span for each other thread that it needs.
WorkAndSpan measure_task_graph(int threads, double handover_seconds, TaskBody body);

}  // namespace terrace::detail
