#pragma once

#include <cstddef>

namespace terrace::detail {

/// The C library takes blocks of this size from the system anyway. We do it ourselves to ask for huge
/// pages, which save faults and address translations. Smaller blocks are quicker to reuse from the heap.
constexpr std::size_t kLargeBlock = std::size_t{4} << 20U;

/// Throws std::bad_alloc on failure.
void* allocate_large(std::size_t bytes);
void free_large(void* block, std::size_t bytes) noexcept;

/// The same request for a block from the heap that has not been touched yet. It is only a hint.
void prefer_huge_pages(void* block, std::size_t bytes) noexcept;

}  // namespace terrace::detail
