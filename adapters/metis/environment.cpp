#include "metis/environment.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string_view>

#include "base/support/thread_count.hpp"

namespace terrace::adapters {
namespace {

/// Indexed by the TERRACE_PRESET_ constants of the C interface.
constexpr std::array<std::string_view, 4> kPresetNames{"default", "fast", "strong", "auto"};
/// Where Open MPI, MPICH and Intel MPI, MVAPICH and Slurm's srun tell a process how many ranks there are.
constexpr std::array<const char*, 4> kRankCounts{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                                                 "SLURM_STEP_NUM_TASKS"};

std::string_view value_of(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::optional<int> count_in(std::string_view text) {
  int count = -1;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), count).ptr;
  return count >= 0 && end == text.data() + text.size() ? std::optional(count) : std::nullopt;
}

void complain(const char* name, const char* wanted) {
  std::fprintf(stderr, "Terrace: ignoring %s=%s; give %s.\n", name, std::getenv(name), wanted);
}

/// Ranks usually have one core each, so threads of their own would fight over it.
int default_threads() {
  const auto has_several = [](const char* name) { return count_in(value_of(name)) > 1; };
  const bool is_parallel = std::any_of(kRankCounts.begin(), kRankCounts.end(), has_several);
  return is_parallel && !detail::environment_names_threads() ? 1 : 0;
}

}  // namespace

bool is_viewed() noexcept {
  return !value_of("TERRACE_VIEW").empty() && value_of("TERRACE_VIEW") != "0";
}

Environment read_environment() noexcept {
  Environment environment;
  const std::string_view preset = value_of("TERRACE_PRESET");
  if (const auto* name = std::find(kPresetNames.begin(), kPresetNames.end(), preset);
      name != kPresetNames.end()) {
    environment.options.preset = static_cast<int>(name - kPresetNames.begin());
    environment.preset_name = name->data();
  } else if (!preset.empty()) {
    complain("TERRACE_PRESET", "fast, default, strong or auto");
  }
  const std::string_view threads = value_of("TERRACE_THREADS");
  environment.options.threads = count_in(threads).value_or(default_threads());
  if (!threads.empty() && !count_in(threads))
    complain("TERRACE_THREADS", "a count, or 0 to follow OMP_NUM_THREADS");
  if (const std::string_view count = value_of("TERRACE_FACTORIZATIONS"); !count.empty() && !count_in(count)) {
    complain("TERRACE_FACTORIZATIONS", "a count");
  } else if (environment.options.preset == TERRACE_PRESET_AUTO) {
    environment.options.reserved[TERRACE_AUTO_FACTORIZATIONS] = count_in(count).value_or(1);
  }
  return environment;
}

}  // namespace terrace::adapters
