#pragma once

#include <malloc.h>

#include <fstream>
#include <string>

namespace terrace::benchmarks {

/// How far the resident size of this process has risen since it was made.
class PeakMemory {
 public:
  PeakMemory() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
    before_ = status_bytes("VmRSS:");
  }

  [[nodiscard]] double added_bytes() const { return status_bytes("VmHWM:") - before_; }

 private:
  static double status_bytes(const std::string& key) {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word && word != key;) {
    }
    double kibibytes = 0;
    status >> kibibytes;
    return 1024 * kibibytes;
  }

  double before_;
};

}  // namespace terrace::benchmarks
