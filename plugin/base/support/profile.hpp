// Where one call of levelnd spends its time, and what it decides. Without a ProfileScope, each place that
// reports here costs one test of a pointer.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <utility>

namespace terrace::detail {

enum class Phase {
  Graph,
  Reduce,
  Search,
  Sweep,
  Coarsen,
  Moves,
  MaxFlow,
  Copy,
  Greedy,
  Anneal,
  Amd,
  Count,
  Wait,
  Other
};
constexpr std::array<const char*, 14> kPhaseNames{"graph", "reduce",   "search", "sweep",  "coarsen",
                                                  "moves", "max flow", "copy",   "greedy", "anneal",
                                                  "AMD",   "count",    "wait",   "other"};
constexpr std::array<const char*, 5> kLevelNames{"outside the cuts", "first cut", "second level",
                                                 "third level", "deeper"};

/// What a thread is doing.
struct Activity {
  Phase phase = Phase::Other;
  int level = 0;  ///< An index into kLevelNames.
};

/// Seconds by level and phase. Time in one phase inside another counts for the inner one only.
struct Timesheet {
  std::array<std::array<double, kPhaseNames.size()>, kLevelNames.size()> seconds{};

  double& operator[](Activity activity) { return seconds[activity.level][static_cast<int>(activity.phase)]; }
  void add(const Timesheet& other);
  [[nodiscard]] double total() const;
  [[nodiscard]] double total(Phase phase) const;
};

/// The locks that all threads of a call have in common.
enum class Lock { Team, Arena };

class Profile {
 public:
  struct PlanTally {
    std::int64_t pieces = 0;
    std::int64_t vertices = 0;
  };
  /// By the number of separators above a piece, and the name of a plan that was carried out on it.
  using Plans = std::map<std::pair<int, std::string>, PlanTally>;

  void add_times(const Timesheet& times);
  void add_plan(int level, const char* name, std::int64_t vertices);
  void add_locking(Lock lock) { ++lockings_[static_cast<int>(lock)]; }

  // To be read once the call has ended. Times are summed over the threads.
  [[nodiscard]] const Timesheet& times() const { return times_; }
  [[nodiscard]] const Plans& plans() const { return plans_; }
  [[nodiscard]] std::int64_t lockings(Lock lock) const { return lockings_[static_cast<int>(lock)]; }
  /// A line for the phases, and one for each level of the dissection.
  [[nodiscard]] std::string text() const;

 private:
  std::mutex mutex_;
  Timesheet times_;
  Plans plans_;
  std::array<std::atomic<std::int64_t>, 2> lockings_{};
};

/// While it lives, this thread and the teams that it starts report to `profile`, unless that is null.
class ProfileScope {
 public:
  explicit ProfileScope(Profile* profile);
  ProfileScope(const ProfileScope&) = delete;
  ProfileScope& operator=(const ProfileScope&) = delete;
  ~ProfileScope();

  static Profile* current_profile() { return current == nullptr ? nullptr : current->profile_; }

  /// This thread's times up to now, which the profile gets when the scope ends.
  Timesheet& times();

 private:
  friend class PhaseTimer;
  static inline thread_local ProfileScope* current = nullptr;

  /// Returns the activity that ends.
  Activity enter(Activity activity);

  Profile* profile_;
  ProfileScope* outer_;
  Activity activity_;
  std::chrono::steady_clock::time_point since_;
  Timesheet times_;
};

/// Notes that a plan is carried out on a piece below `level` separators.
inline void trace_plan(int level, const char* name, std::int64_t vertices) {
  if (Profile* profile = ProfileScope::current_profile()) profile->add_plan(level, name, vertices);
}

inline void trace_locking(Lock lock) {
  if (Profile* profile = ProfileScope::current_profile()) profile->add_locking(lock);
}

/// Charges this thread's time to a phase while it lives.
class PhaseTimer {
 public:
  explicit PhaseTimer(Activity activity)
      : scope_(ProfileScope::current), outer_(scope_ == nullptr ? activity : scope_->enter(activity)) {}
  explicit PhaseTimer(Phase phase) : PhaseTimer(Activity{phase, current_activity().level}) {}
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;
  ~PhaseTimer() {
    if (scope_ != nullptr) scope_->enter(outer_);
  }

  static Activity current_activity() {
    return ProfileScope::current == nullptr ? Activity() : ProfileScope::current->activity_;
  }

 private:
  ProfileScope* scope_;
  Activity outer_;
};

/// The activity of cutting a piece below this many separators.
inline Activity cutting_below(int separators) {
  return {Phase::Other, std::min<int>(1 + separators, kLevelNames.size() - 1)};
}

}  // namespace terrace::detail
