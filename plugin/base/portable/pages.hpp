#pragma once

#include <cstddef>
#include <optional>

namespace terrace::detail {

constexpr std::size_t kHugePage = std::size_t{2} << 20U;

/// Memory straight from the system, in huge pages where it has them. Throws std::bad_alloc on failure.
void* allocate_pages(std::size_t bytes);
void free_pages(void* block, std::size_t bytes) noexcept;

/// Asks for huge pages for a block from the heap that has not been touched yet. This is only a hint.
void prefer_huge_pages(void* block, std::size_t bytes) noexcept;
/// Asks the system for the pages of a block now, and not at the first write.
void populate_pages(void* block, std::size_t bytes) noexcept;

/// How many more bytes this process may map; nothing if there is no limit, as set by `ulimit -v`.
std::optional<std::size_t> address_space_left() noexcept;

/// The address space that one more thread takes, used or not.
std::size_t address_space_of_thread() noexcept;

}  // namespace terrace::detail
