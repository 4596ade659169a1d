#include "base/portable/cpu_quota.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <fstream>

namespace terrace::detail {
namespace {

constexpr double kUnlimited = INT16_MAX;

/// In cgroup v2, one file holds the quota and the period, and "max" means no limit. In v1, each has its own
/// file, and -1 means no limit.
double quota_of_group(const std::string& folder) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<double>(quota) / static_cast<double>(period) : kUnlimited;
}

/// The quotas of a group's ancestors limit it too. A container may see its own group as the topmost one.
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
