#pragma once

#include "terrace/terrace.h"

namespace terrace::adapters {

/// The settings from environment variables, for a user who cannot change the program.
struct Environment {
  terrace_options options{};
  const char* preset_name = "default";
};

/// Reads TERRACE_PRESET, TERRACE_FACTORIZATIONS and TERRACE_THREADS. A wrong value is named on standard error
/// and then ignored, because many callers of METIS do not look at its return code.
Environment read_environment() noexcept;

/// Whether TERRACE_VIEW is on.
bool is_viewed() noexcept;

}  // namespace terrace::adapters
