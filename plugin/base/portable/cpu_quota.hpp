#pragma once

#include <optional>
#include <string>

namespace terrace::detail {

/// The processors' worth of time that Linux's control groups grant this process, rounded up, as in a
/// container. Nothing if they set no limit. `root` stands before each path.
std::optional<int> cpu_quota(const std::string& root = "");

}  // namespace terrace::detail
