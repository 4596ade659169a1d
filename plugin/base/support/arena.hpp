#pragma once

#include <cstddef>
#include <mutex>
#include <vector>

namespace terrace::detail {

/// A thread-safe first-fit allocator. It takes huge pages from the system, and keeps them until destroyed.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  void* allocate(std::size_t bytes);
  void deallocate(void* block, std::size_t bytes) noexcept;

 private:
  /// The header of a free stretch of memory, stored in the first bytes of that stretch.
  struct Stretch {
    std::size_t bytes;
    Stretch* next;
    [[nodiscard]] char* end() { return reinterpret_cast<char*>(this) + bytes; }
  };
  struct Chunk {
    char* start;
    std::size_t bytes;
    Stretch* first_free;  ///< The list of free stretches, sorted by address.
  };

  static Stretch* place_stretch(void* start, const Stretch& stretch);
  static void* take_from(Chunk& chunk, std::size_t bytes);
  Chunk& add_chunk(std::size_t least_bytes);

  std::mutex mutex_;
  std::vector<Chunk> chunks_;
  std::size_t reserved_ = 0;
};

}  // namespace terrace::detail
