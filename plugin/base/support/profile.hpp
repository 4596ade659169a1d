// Where one call of levelnd spends its time, and what it decides. Without a ProfileScope, each place that
// reports here costs one test of a pointer.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <utility>

namespace terrace::detail {

enum class Phase {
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
constexpr std::array<const char*, 13> kPhaseNames{"reduce",   "search", "sweep",  "coarsen", "moves",
                                                  "max flow", "copy",   "greedy", "anneal",  "AMD",
                                                  "count",    "wait",   "other"};

class Profile {
 public:
  /// By phase, summed over the threads. Time in one phase inside another counts for the inner one only.
  using Seconds = std::array<double, kPhaseNames.size()>;

  struct PlanTally {
    std::int64_t pieces = 0;
    std::int64_t vertices = 0;
  };
  /// By the number of separators above a piece, and the name of a plan that was carried out on it.
  using Plans = std::map<std::pair<int, std::string>, PlanTally>;

  void add_seconds(const Seconds& seconds);
  void add_plan(int level, const char* name, std::int64_t vertices);

  // To be read once the call has ended.
  [[nodiscard]] const Seconds& seconds() const { return seconds_; }
  [[nodiscard]] const Plans& plans() const { return plans_; }
  /// A line for the phases, and one for each level of the dissection.
  [[nodiscard]] std::string text() const;

 private:
  std::mutex mutex_;
  Seconds seconds_{};
  Plans plans_;
};

/// While it lives, this thread and the teams that it starts report to `profile`, unless that is null.
class ProfileScope {
 public:
  explicit ProfileScope(Profile* profile);
  ProfileScope(const ProfileScope&) = delete;
  ProfileScope& operator=(const ProfileScope&) = delete;
  ~ProfileScope();

  static Profile* current_profile() { return current == nullptr ? nullptr : current->profile_; }

 private:
  friend class PhaseTimer;
  static inline thread_local ProfileScope* current = nullptr;

  /// Returns the phase that ends.
  Phase enter(Phase phase);

  Profile* profile_;
  ProfileScope* outer_;
  Phase phase_ = Phase::Other;
  std::chrono::steady_clock::time_point since_;
  Profile::Seconds seconds_{};
};

/// Notes that a plan is carried out on a piece below `level` separators.
inline void trace_plan(int level, const char* name, std::int64_t vertices) {
  if (Profile* profile = ProfileScope::current_profile()) profile->add_plan(level, name, vertices);
}

/// Charges this thread's time to `phase` while it lives.
class PhaseTimer {
 public:
  explicit PhaseTimer(Phase phase)
      : scope_(ProfileScope::current), outer_(scope_ == nullptr ? phase : scope_->enter(phase)) {}
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;
  ~PhaseTimer() {
    if (scope_ != nullptr) scope_->enter(outer_);
  }

  static Phase current_phase() {
    return ProfileScope::current == nullptr ? Phase::Other : ProfileScope::current->phase_;
  }

 private:
  ProfileScope* scope_;
  Phase outer_;
};

}  // namespace terrace::detail
