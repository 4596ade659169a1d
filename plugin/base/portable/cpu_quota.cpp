#include "base/portable/cpu_quota.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <fstream>

namespace terrace::detail {
namespace {

constexpr double kUnlimited = INT16_MAX;

/// Version 2 has both numbers in one file, and "max" for no limit. Version 1 has a file for each, and -1.
double quota_of_group(const std::string& folder) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<double>(quota) / static_cast<double>(period) : kUnlimited;
}

/// Each group above limits this one too. A container may see only the topmost, which is then its own.
double least_quota(const std::string& mount, std::string group) {
  double least = quota_of_group(mount);
  for (; group.size() > 1 && group.front() == '/'; group.erase(group.rfind('/')))
    least = std::min(least, quota_of_group(mount + group));
  return least;
}

}  // namespace

std::optional<int> cpu_quota(const std::string& root) {
  double least = kUnlimited;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(groups, number, ':') &&
                                               std::getline(groups, controllers, ':') &&
                                               std::getline(groups, group);) {
    if (controllers.empty()) {
      least = std::min(least, least_quota(root + "/sys/fs/cgroup", group));
    } else if (("," + controllers + ",").find(",cpu,") != std::string::npos) {
      least = std::min(least, least_quota(root + "/sys/fs/cgroup/cpu", group));
    }
  }
  if (least >= kUnlimited) return std::nullopt;
  return static_cast<int>(std::ceil(least));
}

}  // namespace terrace::detail
