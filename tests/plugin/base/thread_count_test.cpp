#include "base/support/thread_count.hpp"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>

#include "base/portable/cpu_quota.hpp"
#include "base/portable/processors.hpp"

namespace terrace::detail {
namespace {

std::optional<int> quota_with(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root = ::testing::TempDir() + "terrace-groups-" + std::to_string(getpid());
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const std::optional<int> quota = cpu_quota(root);
  std::filesystem::remove_all(root);
  return quota;
}

TEST(ThreadCount, TheTightestControlGroupSetsTheQuota) {
  const std::string groups = "proc/self/cgroup";
  EXPECT_EQ(quota_with({}), std::nullopt);
  EXPECT_EQ(quota_with({{groups, "0::/"}, {"sys/fs/cgroup/cpu.max", "max 100000"}}), std::nullopt);
  EXPECT_EQ(quota_with({{groups, "0::/unseen"}, {"sys/fs/cgroup/cpu.max", "50000 100000"}}), 1);
  EXPECT_EQ(quota_with({{groups, "0::/job/step"},
                        {"sys/fs/cgroup/job/cpu.max", "250000 100000"},
                        {"sys/fs/cgroup/job/step/cpu.max", "800000 100000"}}),
            3);
  for (const auto& [text, quota] :
       {std::pair("400000", std::optional(4)), {"-1", std::nullopt}, {"junk", std::nullopt}}) {
    EXPECT_EQ(quota_with({{groups, "5:cpuset:/other\n4:cpu,cpuacct:/job"},
                          {"sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", text},
                          {"sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000"}}),
              quota);
  }
}

TEST(ThreadCount, FollowsTheVariablesOfOpenMp) {
  const auto size_with = [](const char* threads, const char* limit) {
    setenv("OMP_NUM_THREADS", threads, 1);
    setenv("OMP_THREAD_LIMIT", limit, 1);
    const int size = team_size(0, INT16_MAX);
    for (const char* variable : {"OMP_NUM_THREADS", "OMP_THREAD_LIMIT"}) unsetenv(variable);
    return size;
  };
  EXPECT_EQ(size_with("5,2", ""), 5);
  EXPECT_EQ(size_with("5", "3"), 3);
  EXPECT_EQ(size_with("", "1"), 1);
  EXPECT_EQ(size_with("", ""), std::min(processor_count(), cpu_quota().value_or(INT16_MAX)));
}

}  // namespace
}  // namespace terrace::detail
