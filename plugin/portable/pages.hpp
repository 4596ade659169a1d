#pragma once

#include <cstddef>

namespace terrace::detail {

constexpr std::size_t kHugePage = std::size_t{2} << 20U;

/// Memory straight from the system, in huge pages where it has them. Throws std::bad_alloc on failure.
void* allocate_pages(std::size_t bytes);
void free_pages(void* block, std::size_t bytes) noexcept;

/// The same request for a block from the heap that has not been touched yet. It is only a hint.
void prefer_huge_pages(void* block, std::size_t bytes) noexcept;

}  // namespace terrace::detail
