#pragma once

#include <cstdio>
#include <cstdlib>

#include "base/portable/sanitizer.hpp"

namespace terrace::detail {

#ifdef TERRACE_ASSERTIONS
constexpr bool kChecksInvariants = true;
#else
constexpr bool kChecksInvariants = kHasAddressSanitizer;
#endif

[[noreturn]] inline void fail_assertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: Terrace's invariant does not hold: %s\n", file, line, condition);
  std::abort();
}

}  // namespace terrace::detail

/// States an invariant, which may take as long to check as the step that it guards. It is always compiled,
/// but runs only under AddressSanitizer or with TERRACE_ASSERTIONS defined.
#define TERRACE_ASSERT(...)                             \
  (!terrace::detail::kChecksInvariants || (__VA_ARGS__) \
       ? void()                                         \
       : terrace::detail::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))
