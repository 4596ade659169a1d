#include "base/support/profile.hpp"

#include <cstdio>
#include <numeric>

namespace terrace::detail {

void Timesheet::add(const Timesheet& other) {
  for (std::size_t level = 0; level < seconds.size(); ++level) {
    for (std::size_t phase = 0; phase < kPhaseNames.size(); ++phase)
      seconds[level][phase] += other.seconds[level][phase];
  }
}

double Timesheet::total() const {
  double sum = 0;
  for (const auto& level : seconds) sum = std::accumulate(level.begin(), level.end(), sum);
  return sum;
}

double Timesheet::total(Phase phase) const {
  double sum = 0;
  for (const auto& level : seconds) sum += level[static_cast<int>(phase)];
  return sum;
}

void Profile::add_times(const Timesheet& times) {
  const std::lock_guard lock(mutex_);
  times_.add(times);
}

void Profile::add_plan(int level, const char* name, std::int64_t vertices) {
  const std::lock_guard lock(mutex_);
  PlanTally& tally = plans_[{level, name}];
  ++tally.pieces;
  tally.vertices += vertices;
}

std::string Profile::text() const {
  constexpr std::size_t kRoom = 64;
  std::string text = "  milliseconds, over all threads:";
  for (std::size_t phase = 0; phase < kPhaseNames.size(); ++phase) {
    const double seconds = times_.total(static_cast<Phase>(phase));
    std::array<char, kRoom> item{};
    std::snprintf(item.data(), item.size(), " %s %.1f,", kPhaseNames[phase], 1000 * seconds);
    if (seconds > 0) text += item.data();
  }
  int last_level = -1;
  for (const auto& [key, tally] : plans_) {
    const auto& [level, name] = key;
    if (std::exchange(last_level, level) != level)
      text.replace(text.size() - 1, 1, "\n  level " + std::to_string(level) + ":");
    text += " " + name + " " + std::to_string(tally.pieces) + " (" + std::to_string(tally.vertices) +
            " vertices),";
  }
  text.back() = '\n';
  return text;
}

ProfileScope::ProfileScope(Profile* profile)
    : profile_(profile), outer_(std::exchange(current, profile == nullptr ? nullptr : this)) {
  if (profile != nullptr) since_ = std::chrono::steady_clock::now();
}

ProfileScope::~ProfileScope() {
  current = outer_;
  if (profile_ != nullptr) profile_->add_times(times());
}

Timesheet& ProfileScope::times() {
  const auto now = std::chrono::steady_clock::now();
  times_[activity_] += std::chrono::duration<double>(now - std::exchange(since_, now)).count();
  return times_;
}

Activity ProfileScope::enter(Activity activity) {
  times();
  return std::exchange(activity_, activity);
}

}  // namespace terrace::detail
