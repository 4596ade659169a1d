#include "portable/pages.hpp"

#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>

namespace terrace::detail {
namespace {

std::size_t in_whole_pages(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

}  // namespace

// Older kernels do not align a mapping to huge pages, so this maps one more and gives the ends back.
void* allocate_pages(std::size_t bytes) {
  bytes = in_whole_pages(bytes);
  std::size_t room = bytes + kHugePage;
  void* const mapped = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr): the system's macro
  void* block = mapped;
  std::align(kHugePage, bytes, block, room);
  if (block != mapped) munmap(mapped, bytes + kHugePage - room);
  munmap(static_cast<char*>(block) + bytes, room - bytes);
  madvise(block, bytes, MADV_HUGEPAGE);  // Only a hint.
  return block;
}

void free_pages(void* block, std::size_t bytes) noexcept {
  munmap(block, in_whole_pages(bytes));
}

void prefer_huge_pages(void* block, std::size_t bytes) noexcept {
  if (std::align(kHugePage, kHugePage, block, bytes) != nullptr)
    madvise(block, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

}  // namespace terrace::detail
#else
namespace terrace::detail {

void* allocate_pages(std::size_t bytes) {
  return ::operator new(bytes);
}

void free_pages(void* block, std::size_t /*bytes*/) noexcept {
  ::operator delete(block);
}

void prefer_huge_pages(void* /*block*/, std::size_t /*bytes*/) noexcept {}

}  // namespace terrace::detail
#endif
