#include "support/pages.hpp"

#include <new>

// Under AddressSanitizer every block comes from the heap, where overruns are caught.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#include <sys/mman.h>

namespace terrace::detail {

void* allocate_large(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr): the system's macro
  madvise(block, bytes, MADV_HUGEPAGE);             // Only a hint.
  return block;
}

void free_large(void* block, std::size_t bytes) noexcept {
  munmap(block, bytes);
}

}  // namespace terrace::detail
#else
namespace terrace::detail {

void* allocate_large(std::size_t bytes) {
  return ::operator new(bytes);
}

void free_large(void* block, std::size_t /*bytes*/) noexcept {
  ::operator delete(block);
}

}  // namespace terrace::detail
#endif
