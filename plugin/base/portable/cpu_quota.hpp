#pragma once

#include <optional>
#include <string>

namespace terrace::detail {

/// The processors' worth of time that Linux's control groups grant this process, rounded up, as in a
/// container. Nothing if they set no limit. `root` is a prefix for the paths that are read, for tests.
std::optional<int> cpu_quota(const std::string& root = "");

}  // namespace terrace::detail
