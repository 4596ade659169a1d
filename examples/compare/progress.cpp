#include "compare/progress.hpp"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include "portable/system.hpp"

namespace terrace::compare {

Progress::Progress(const std::string& activity) {
  if (portable::is_terminal(stderr))
    ticker_ = std::thread([this, text = printable(activity)] { show(text); });
}

Progress::~Progress() {
  if (!ticker_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  ended_.notify_one();
  ticker_.join();
}

void Progress::show(const std::string& activity) {
  constexpr std::chrono::duration<double> kTick(0.25);
  constexpr const char* kClearLine = "\r\x1b[K";
  std::unique_lock lock(mutex_);
  int ticks = 0;
  while (!ended_.wait_for(lock, kTick, [this] { return done_; })) {
    std::fprintf(stderr, "%s%.66s ... %.0f s", kClearLine, activity.c_str(), ++ticks * kTick.count());
  }
  if (ticks > 0) std::fputs(kClearLine, stderr);
}

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char byte) { return byte < ' ' || byte == '\x7F'; }, '?');
  return text;
}

}  // namespace terrace::compare
