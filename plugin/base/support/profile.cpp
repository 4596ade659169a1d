#include "base/support/profile.hpp"

#include <cstdio>

namespace terrace::detail {

void Profile::add_seconds(const Seconds& seconds) {
  const std::lock_guard lock(mutex_);
  for (std::size_t phase = 0; phase < seconds.size(); ++phase) seconds_[phase] += seconds[phase];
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
  for (std::size_t phase = 0; phase < seconds_.size(); ++phase) {
    std::array<char, kRoom> item{};
    std::snprintf(item.data(), item.size(), " %s %.1f,", kPhaseNames[phase], 1000 * seconds_[phase]);
    if (seconds_[phase] > 0) text += item.data();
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
  if (profile_ == nullptr) return;
  enter(Phase::Other);
  profile_->add_seconds(seconds_);
}

Phase ProfileScope::enter(Phase phase) {
  const auto now = std::chrono::steady_clock::now();
  seconds_[static_cast<std::size_t>(phase_)] +=
      std::chrono::duration<double>(now - std::exchange(since_, now)).count();
  return std::exchange(phase_, phase);
}

}  // namespace terrace::detail
