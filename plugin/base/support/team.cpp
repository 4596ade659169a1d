#include "base/support/team.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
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

/// A thread that waits in this many nested forks runs the tasks of any further one by itself.
constexpr int kMostNestedForks = 64;
constexpr std::size_t kCacheLine = 64;

/// The tasks of one fork. A Group lasts as long as its team and serves many forks, so that any thread may
/// read its atomic members at any time. The others are valid for a thread that has claimed a task.
struct alignas(kCacheLine) Group {
  /// The lower half counts the tasks that nobody has claimed. The upper half counts the forks so far, so that
  /// a thread cannot examine one fork and then claim a task of the next.
  std::atomic<std::uint64_t> ticket{0};
  std::atomic<const Group*> parent{nullptr};  ///< The group of the task that forked.
  std::atomic<int> unfinished{0};
  std::atomic<bool> has_failed{false};
  int count = 0;
  int useful_threads = 1;
  const TaskBody* body = nullptr;
  Activity activity;
  std::exception_ptr error;

  /// Returns the index of a task for this thread to run, if one is left and lies within `ancestor`.
  std::optional<int> claim(const Group* ancestor) {
    for (std::uint64_t seen = ticket; static_cast<std::uint32_t>(seen) > 0 && is_within(ancestor);) {
      if (ticket.compare_exchange_weak(seen, seen - 1)) return count - static_cast<int>(seen & UINT32_MAX);
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_within(const Group* ancestor) const {
    const Group* group = this;
    while (group != ancestor && group != nullptr) group = group->parent;
    return group == ancestor;
  }
};

/// The forks in which one thread waits, outermost first.
struct ForkStack {
  std::atomic<int> depth{0};
  std::array<Group, kMostNestedForks> groups;
};

class Team;

/// What a thread knows while it works for a team.
struct Member {
  Team* team = nullptr;
  int index = 0;
  int team_size = 1;
  int useful_threads = team_size;
  const Group* group = nullptr;
  ProfileScope* span = nullptr;  ///< While measuring: it times the longest chain of tasks so far.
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

/// Threads claim tasks from each other without a lock. The team's lock serves only to sleep and to wake.
class Team {
 public:
  explicit Team(int threads) : stacks_(threads) {
    workers_.reserve(threads - 1);
    try {
      for (int index = 1; index < threads; ++index)
        unpin(workers_.emplace_back([this, index, threads] { serve({this, index, threads}); }));
    } catch (const std::system_error&) {  // The threads that did start do all the work.
    } catch (const std::bad_alloc&) {
    }
    // Wait until each worker has set up its exception state in serve(). Otherwise its first exception would
    // allocate that state, perhaps when the work has already used up the memory.
    work_until(nullptr, [&] { return ready_ == workers_.size(); });
  }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  ~Team() {
    is_ending_ = true;
    announce();
    for (std::thread& worker : workers_) worker.join();
  }

  [[nodiscard]] bool can_fork() const { return stacks_[member.index].depth < kMostNestedForks; }

  /// Runs the tasks and waits for them. Meanwhile this thread takes only those tasks and their descendants,
  /// so unrelated work cannot delay it, and its stack is never deeper than the task graph.
  void fork_and_join(int count, const TaskBody& body) {
    ForkStack& stack = stacks_[member.index];
    Group& group = stack.groups[stack.depth++];
    group.parent = member.group;
    group.unfinished = group.count = count;
    group.useful_threads = member.useful_threads;
    group.body = &body;
    group.activity = PhaseTimer::current_activity();
    group.ticket += (std::uint64_t{1} << 32U) + count;
    announce();
    work_until(&group, [&] { return group.unfinished == 0; });
    group.parent = nullptr;
    --stack.depth;
    if (group.has_failed.exchange(false)) std::rethrow_exception(std::exchange(group.error, nullptr));
  }

 private:
  void serve(const Member& own) {
    const TeamMembership membership(own);
    const ScratchScope scratch(arena_);
    const ProfileScope profile(profile_);
    stop_request = stop_request_;
    const volatile int prepared = std::uncaught_exceptions();
    static_cast<void>(prepared);
    ++ready_;
    announce();
    work_until(nullptr, [&] { return is_ending_.load(); });
  }

  /// Runs tasks that lie within `ancestor`. Whatever makes is_done() true must be announced.
  template <class IsDone>
  void work_until(const Group* ancestor, const IsDone& is_done) {
    for (unsigned known = news_; !is_done(); known = news_) {
      if (!run_one(ancestor)) wait_for_news(known);
    }
  }

  /// Looks at this thread's own forks first, and at outer forks before inner ones, whose tasks are smaller.
  bool run_one(const Group* ancestor) {
    for (std::size_t turn = 0; turn < stacks_.size(); ++turn) {
      ForkStack& stack = stacks_[(member.index + turn) % stacks_.size()];
      for (int level = 0, depth = stack.depth; level < depth; ++level) {
        if (const std::optional<int> index = stack.groups[level].claim(ancestor)) {
          run(stack.groups[level], *index);
          return true;
        }
      }
    }
    return false;
  }

  void run(Group& group, int index) noexcept {
    const TeamMembership membership({this, member.index, member.team_size, group.useful_threads, &group});
    const PhaseTimer timer(group.activity);
    try {
      if (!group.has_failed) (*group.body)(index);
    } catch (...) {
      if (!group.has_failed.exchange(true)) group.error = std::current_exception();
    }
    if (--group.unfinished == 0) announce();
  }

  void announce() {
    ++news_;
    if (sleepers_ == 0) return;
    trace_locking(Lock::Team);
    const std::lock_guard lock(mutex_);
    changed_.notify_all();
  }

  void wait_for_news(unsigned known) {
    const PhaseTimer timer(Phase::Wait);
    for (const auto end = Clock::now() + kPollingTime; Clock::now() < end; std::this_thread::yield()) {
      if (news_ != known) return;
    }
    trace_locking(Lock::Team);
    std::unique_lock lock(mutex_);
    ++sleepers_;
    changed_.wait(lock, [&] { return news_ != known; });
    --sleepers_;
  }

  CountedArena* arena_ = ScratchScope::current_arena();
  Profile* profile_ = ProfileScope::current_profile();
  const std::atomic<bool>* stop_request_ = stop_request;
  std::vector<ForkStack> stacks_;  ///< By thread.
  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<unsigned> news_{0};
  std::atomic<int> sleepers_{0};
  std::atomic<std::size_t> ready_{0};
  std::atomic<bool> is_ending_{false};
};

/// Runs the tasks one after the other, and adds the times of the longest to the span.
void fork_measured(int count, TaskBody body) {
  Timesheet span = std::exchange(member.span->times(), {});
  Timesheet longest;
  for (int index = 0; index < count; ++index) {
    body(index);
    const Timesheet task = std::exchange(member.span->times(), {});
    if (task.total() > longest.total()) longest = task;
  }
  span.add(longest);
  span[{Phase::Wait, PhaseTimer::current_activity().level}] +=
      (std::min(count, member.team_size) - 1) * member.handover_seconds;
  member.span->times().add(span);
}

}  // namespace

void lead_team(int threads, TaskBody body) {
  if (threads <= 1 || member.team_size > 1) return body(0);
  Team team(threads);
  const TeamMembership membership({&team, 0, threads});
  body(0);
}

void fork_and_join(int count, TaskBody body) {
  if (count > 1 && member.span != nullptr) return fork_measured(count, body);
  if (count > 1 && member.team != nullptr && member.team->can_fork())
    return member.team->fork_and_join(count, body);
  for (int index = 0; index < count; ++index) body(index);
}

int team_threads() {
  return member.team_size;
}

int thread_index() {
  return member.index;
}

int useful_threads() {
  return member.useful_threads;
}

ThreadShare::ThreadShare(int threads) : outer_(std::exchange(member.useful_threads, threads)) {}

ThreadShare::~ThreadShare() {
  member.useful_threads = outer_;
}

WorkAndSpan measure_task_graph(int threads, double handover_seconds, TaskBody body) {
  Profile profile;
  ProfileScope span(&profile);
  const TeamMembership membership({nullptr, 0, threads, threads, nullptr, &span, handover_seconds});
  const auto start = Clock::now();
  body(0);
  return {std::chrono::duration<double>(Clock::now() - start).count(), span.times()};
}

}  // namespace terrace::detail
