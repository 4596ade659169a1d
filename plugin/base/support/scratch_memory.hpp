// The memory of Buffer and List. Within a ScratchScope it comes from an arena. The heap would keep giving
// pages back and faulting them in again, which took a sixth of the time in a virtual machine, and what one
// thread frees there is lost to the others.
//
// Each block records where it came from, and an arena lasts until its last block is freed. So a block may be
// freed at any time and on any thread, inside a scope or not.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace terrace::detail {

void* allocate_scratch(std::size_t bytes);
void free_scratch(void* block, std::size_t bytes) noexcept;

struct CountedArena;

/// While it lives, this thread's scratch memory comes from an arena.
class ScratchScope {
 public:
  /// Starts a new arena, if `is_wanted`. Otherwise memory comes from the heap.
  explicit ScratchScope(bool is_wanted = true);
  /// Uses the arena of another thread's scope. Null stands for the heap.
  explicit ScratchScope(CountedArena* arena);
  ScratchScope(const ScratchScope&) = delete;
  ScratchScope& operator=(const ScratchScope&) = delete;
  ~ScratchScope();

  static CountedArena* current_arena();

 private:
  friend void* allocate_scratch(std::size_t bytes);
  friend void free_scratch(void* block, std::size_t bytes) noexcept;

  static constexpr int kSizeClasses = 24;
  struct Header;

  void* take(std::size_t bytes);
  void put_back(Header* header, std::size_t bytes) noexcept;

  CountedArena* arena_;
  ScratchScope* outer_;
  std::int64_t net_blocks_ = 0;                 ///< Blocks allocated here, less blocks freed here.
  std::array<Header*, kSizeClasses> spares_{};  ///< Free blocks, which are reused without a lock.
  std::size_t spare_bytes_ = 0;                 ///< The size of those that are not from a slab.
  char* slab_ = nullptr;                        ///< New small blocks are cut from this memory.
  std::size_t slab_left_ = 0;
};

}  // namespace terrace::detail
