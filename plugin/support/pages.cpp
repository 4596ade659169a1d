#include "support/pages.hpp"

#include <memory>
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

void prefer_huge_pages(void* block, std::size_t bytes) noexcept {
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  if (std::align(kHugePage, kHugePage, block, bytes) != nullptr)
    madvise(block, bytes - bytes % kHugePage, MADV_HUGEPAGE);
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

void prefer_huge_pages(void* /*block*/, std::size_t /*bytes*/) noexcept {}

}  // namespace terrace::detail
#endif
