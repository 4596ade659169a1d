// The scratch memory of one call. The heap keeps giving pages back and faulting them in again, which took a
// sixth of the time in a virtual machine, and what one thread frees there is lost to the others.
#pragma once

#include <array>
#include <cstddef>
#include <mutex>
#include <vector>

namespace terrace::detail {

/// Hands out the lowest free stretch that fits, from huge pages that it keeps until it ends. Thread-safe.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  void* allocate(std::size_t bytes);
  void deallocate(void* block, std::size_t bytes) noexcept;

 private:
  /// It stands at the start of the stretch that it describes.
  struct Stretch {
    std::size_t bytes;
    Stretch* next;
    [[nodiscard]] char* end() { return reinterpret_cast<char*>(this) + bytes; }
  };
  struct Chunk {
    char* start;
    std::size_t bytes;
    Stretch* first_free;  ///< In the order of their addresses.
  };

  static void* take_from(Chunk& chunk, std::size_t bytes);

  std::mutex mutex_;
  std::vector<Chunk> chunks_;
  std::size_t reserved_ = 0;
};

/// While it lives, this thread's scratch memory comes from `arena`, or from the heap if that is null.
/// A block must be freed under the same arena, on any thread: nothing may cross the ends of the outermost
/// scope.
class ArenaScope {
 public:
  explicit ArenaScope(Arena* arena);
  ArenaScope(const ArenaScope&) = delete;
  ArenaScope& operator=(const ArenaScope&) = delete;
  ~ArenaScope();

  static Arena* current();
  static void* allocate(std::size_t bytes);
  static void deallocate(void* block, std::size_t bytes) noexcept;

 private:
  static constexpr int kSizeClasses = 16;
  struct Spare {
    Spare* next;
  };

  void* carve(std::size_t bytes);

  Arena* arena_;
  ArenaScope* outer_;
  std::array<Spare*, kSizeClasses> spares_{};  ///< Small blocks, which are reused without a lock.
  char* slab_ = nullptr;
  std::size_t slab_left_ = 0;
};

}  // namespace terrace::detail
