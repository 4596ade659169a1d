#include "base/support/team.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

#include "base/portable/processors.hpp"
#include "base/support/profile.hpp"
#include "base/support/scratch_memory.hpp"
#include "base/support/stop_request.hpp"

namespace terrace::detail {
namespace {

using Clock = std::chrono::steady_clock;

/// An idle thread polls this long before it sleeps. Waking takes about as long, and most waits are shorter.
constexpr std::chrono::microseconds kPollingTime(300);

/// The tasks of one fork. It lives on the stack of the thread that waits for them.
struct Group {
  TaskBody body;
  int count;
  const Group* parent;  ///< The group of the task that forked.
  Phase phase = PhaseTimer::current_phase();
  int started = 0;
  int ended = 0;
  Group* next_open = nullptr;
  std::exception_ptr error = nullptr;

  [[nodiscard]] bool is_within(const Group* ancestor) const {
    const Group* group = this;
    while (group != ancestor && group != nullptr) group = group->parent;
    return group == ancestor;
  }
};

class Team;

/// What a thread knows while it works for a team.
struct Member {
  Team* team = nullptr;
  int index = 0;
  int team_size = 1;
  const Group* group = nullptr;
  double* idle_seconds = nullptr;  ///< While measuring: the time so far that is off the critical path.
  double handover_seconds = 0;
};

thread_local Member member;

/// Makes this thread a member for the length of a scope.
class TeamMembership {
 public:
  explicit TeamMembership(const Member& own) : previous_(std::exchange(member, own)) {}
  TeamMembership(const TeamMembership&) = delete;
  TeamMembership& operator=(const TeamMembership&) = delete;
  ~TeamMembership() { member = previous_; }

 private:
  Member previous_;
};

class Team {
 public:
  explicit Team(int threads) {
    workers_.reserve(threads - 1);
    try {
      for (int index = 1; index < threads; ++index)
        unpin(workers_.emplace_back([this, index, threads] { serve({this, index, threads}); }));
    } catch (const std::system_error&) {  // The threads that did start do all the work.
    } catch (const std::bad_alloc&) {
    }
    // Wait until each worker has set up its exception state in serve(). Otherwise its first exception would
    // allocate that state, perhaps when the work has already used up the memory.
    std::unique_lock lock(mutex_);
    while (ready_ < workers_.size()) wait(lock);
  }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  ~Team() {
    std::unique_lock lock(mutex_);
    is_ending_ = true;
    announce();
    lock.unlock();
    for (std::thread& worker : workers_) worker.join();
  }

  /// Runs the tasks of `group` and waits for them. Meanwhile this thread takes only those tasks and their
  /// descendants, so unrelated work cannot delay it, and its stack is never deeper than the task graph.
  void join(Group& group) {
    std::unique_lock lock(mutex_);
    Group** end = &first_open_;
    while (*end != nullptr) end = &(*end)->next_open;
    *end = &group;
    announce();
    while (group.ended < group.count) work_or_wait(lock, &group);
  }

 private:
  void serve(const Member& own) {
    const TeamMembership membership(own);
    const ScratchScope scratch(arena_);
    const ProfileScope profile(profile_);
    stop_request = stop_request_;
    const volatile int prepared = std::uncaught_exceptions();
    static_cast<void>(prepared);
    std::unique_lock lock(mutex_);
    ++ready_;
    announce();
    while (!is_ending_) work_or_wait(lock, nullptr);
  }

  /// Runs one task from the oldest open group within `ancestor`, since older groups have larger tasks.
  void work_or_wait(std::unique_lock<std::mutex>& lock, const Group* ancestor) {
    Group** link = &first_open_;
    while (*link != nullptr && !(*link)->is_within(ancestor)) link = &(*link)->next_open;
    if (*link == nullptr) return wait(lock);
    Group& group = **link;
    const int index = group.started++;
    if (group.started == group.count) *link = group.next_open;
    if (!group.error) {
      lock.unlock();
      std::exception_ptr error = run(group, index);
      lock.lock();
      if (!group.error) group.error = std::move(error);
    }
    if (++group.ended == group.count) announce();
  }

  static std::exception_ptr run(const Group& group, int index) noexcept {
    const Group* outer = std::exchange(member.group, &group);
    const PhaseTimer timer(group.phase);
    std::exception_ptr error;
    try {
      group.body(index);
    } catch (...) {
      error = std::current_exception();
    }
    member.group = outer;
    return error;
  }

  void announce() {
    ++news_;
    changed_.notify_all();
  }

  void wait(std::unique_lock<std::mutex>& lock) {
    const PhaseTimer timer(Phase::Wait);
    const unsigned known = news_;
    lock.unlock();
    for (const auto end = Clock::now() + kPollingTime; news_ == known && Clock::now() < end;)
      std::this_thread::yield();
    lock.lock();
    changed_.wait(lock, [&] { return news_ != known; });
  }

  CountedArena* arena_ = ScratchScope::current_arena();
  Profile* profile_ = ProfileScope::current_profile();
  const std::atomic<bool>* stop_request_ = stop_request;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<unsigned> news_{0};
  Group* first_open_ = nullptr;  ///< The groups with tasks that nobody has started.
  std::size_t ready_ = 0;
  bool is_ending_ = false;
  std::vector<std::thread> workers_;
};

WorkAndSpan timed(TaskBody body, int index) {
  double idle = 0;
  Member own = member;
  own.idle_seconds = &idle;
  const TeamMembership membership(own);
  const auto start = Clock::now();
  body(index);
  const double work = std::chrono::duration<double>(Clock::now() - start).count();
  return {work, work - idle};
}

void fork_measured(int count, TaskBody body) {
  WorkAndSpan all;
  for (int index = 0; index < count; ++index) {
    const WorkAndSpan task = timed(body, index);
    all = {all.work + task.work, std::max(all.span, task.span)};
  }
  const int handovers = std::min(count, member.team_size) - 1;
  *member.idle_seconds += all.work - all.span - std::max(handovers, 0) * member.handover_seconds;
}

}  // namespace

void lead_team(int threads, TaskBody body) {
  if (threads <= 1 || member.team_size > 1) return body(0);
  Team team(threads);
  const TeamMembership membership({&team, 0, threads});
  body(0);
}

void fork_and_join(int count, TaskBody body) {
  if (member.idle_seconds != nullptr) return fork_measured(count, body);
  if (member.team == nullptr || count < 2) {
    for (int index = 0; index < count; ++index) body(index);
    return;
  }
  Group group{body, count, member.group};
  member.team->join(group);
  if (group.error) std::rethrow_exception(group.error);
}

int team_threads() {
  return member.team_size;
}

int thread_index() {
  return member.index;
}

WorkAndSpan measure_task_graph(int threads, double handover_seconds, TaskBody body) {
  const TeamMembership membership({nullptr, 0, threads, nullptr, nullptr, handover_seconds});
  return timed(body, 0);
}

}  // namespace terrace::detail
