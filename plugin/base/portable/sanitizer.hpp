#pragma once

#include <cstddef>

#ifdef __SANITIZE_ADDRESS__
#define TERRACE_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define TERRACE_ADDRESS_SANITIZER
#endif
#endif

#ifdef TERRACE_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

namespace terrace::detail {

#ifdef TERRACE_ADDRESS_SANITIZER
constexpr bool kHasAddressSanitizer = true;

/// Makes AddressSanitizer report any use of these bytes, or stop doing so.
inline void poison(const void* start, std::size_t bytes) {
  ASAN_POISON_MEMORY_REGION(start, bytes);
}
inline void unpoison(const void* start, std::size_t bytes) {
  ASAN_UNPOISON_MEMORY_REGION(start, bytes);
}
#else
constexpr bool kHasAddressSanitizer = false;

inline void poison(const void* /*start*/, std::size_t /*bytes*/) {}
inline void unpoison(const void* /*start*/, std::size_t /*bytes*/) {}
#endif

}  // namespace terrace::detail
