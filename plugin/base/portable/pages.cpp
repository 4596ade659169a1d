#include "base/portable/pages.hpp"

#include <memory>
#include <new>

#ifdef __linux__
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>

namespace terrace::detail {
namespace {

std::size_t in_whole_pages(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

}  // namespace

// Older versions of Linux do not align a mapping to huge pages, so this maps a spare page and trims the ends.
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

void populate_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_POPULATE_WRITE
  if (std::align(static_cast<std::size_t>(sysconf(_SC_PAGESIZE)), 1, block, bytes) != nullptr)
    madvise(block, bytes, MADV_POPULATE_WRITE);
#endif
}

std::optional<std::size_t> address_space_left() noexcept {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
  std::size_t pages = 0;
  std::FILE* const file = std::fopen("/proc/self/statm", "re");
  if (file == nullptr) return 0;
  const bool is_read = std::fscanf(file, "%zu", &pages) == 1;
  std::fclose(file);
  const std::size_t used = pages * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return is_read && used < limit.rlim_cur ? limit.rlim_cur - used : 0;
}

std::size_t address_space_of_thread() noexcept {
  constexpr std::size_t kOwnHeap = std::size_t{128} << 20U;  // What glibc maps when a thread first allocates.
  std::size_t stack = 0;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return kOwnHeap;
  pthread_attr_getstacksize(&attributes, &stack);
  pthread_attr_destroy(&attributes);
  return stack + kOwnHeap;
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

void populate_pages(void* /*block*/, std::size_t /*bytes*/) noexcept {}

std::optional<std::size_t> address_space_left() noexcept {
  return std::nullopt;
}

std::size_t address_space_of_thread() noexcept {
  return kHugePage;
}

}  // namespace terrace::detail
#endif
