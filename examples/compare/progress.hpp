#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace terrace::compare {

/// While it lives, a terminal shows what is being done and for how long. Short steps show nothing.
class Progress {
 public:
  explicit Progress(const std::string& activity);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

 private:
  void show(const std::string& activity);

  std::mutex mutex_;
  std::condition_variable ended_;
  bool done_ = false;
  std::thread ticker_;
};

/// A name that is safe to print: control characters become question marks.
std::string printable(std::string text);

}  // namespace terrace::compare
