#include "base/support/scratch_memory.hpp"

#include <algorithm>
#include <atomic>
#include <new>
#include <utility>

#include "base/portable/bits.hpp"
#include "base/portable/pages.hpp"
#include "base/portable/sanitizer.hpp"
#include "base/support/arena.hpp"
#include "base/support/stop_request.hpp"

namespace terrace::detail {

/// A reference-counted arena, which is deleted once no block and no scope refers to it.
struct CountedArena {
  /// A scope counts its blocks privately, and adds them to `holds` only when it ends. Until then it holds
  /// this many references, more than there can be blocks, so that `holds` cannot reach zero.
  static constexpr std::int64_t kScopeReferences = std::int64_t{1} << 40U;

  Arena arena;
  std::atomic<std::int64_t> references{0};

  void release(std::int64_t count) {
    if (references.fetch_sub(count) == count) delete this;
  }
};

/// Stored in front of each block.
struct alignas(std::max_align_t) ScratchScope::Header {
  CountedArena* owner;  ///< Null for the heap.
  Header* next_spare;
};

namespace {

/// A thread cuts blocks up to this size from slabs of its own, and keeps them for reuse when they are freed.
constexpr std::size_t kLargestInSlab = std::size_t{16} << 10U;
constexpr std::size_t kSlab = 4 * kLargestInSlab;
/// It also keeps larger blocks, up to this size and this total. Higher limits would save locking, but
/// withhold more memory from the other threads.
constexpr std::size_t kLargestSpare = 16 * kLargestInSlab;
constexpr std::size_t kMostSpareBytes = 2 * kLargestSpare;
/// From this size a block has its own pages, and gives them back at once.
constexpr std::size_t kOwnPages = 16 * kHugePage;
/// Poisoned bytes after each block, which catch an overrun.
constexpr std::size_t kRedZone = kHasAddressSanitizer ? 32 : 0;

thread_local ScratchScope* scope = nullptr;

/// There are two classes for each doubling. Rounds `bytes` up to the size of its class.
int size_class(std::size_t& bytes) {
  constexpr std::size_t kUnit = 32;
  const std::size_t units = std::max(bytes, 2 * kUnit + 1) - 1;
  const int shift = highest_bit(units) - 1;
  bytes = ((units >> shift) + 1) << shift;
  return 2 * (shift - highest_bit(kUnit)) + static_cast<int>(units >> shift & 1U);
}

}  // namespace

ScratchScope::ScratchScope(bool is_wanted) : ScratchScope(is_wanted ? new CountedArena() : nullptr) {}

ScratchScope::ScratchScope(CountedArena* arena)
    : arena_(arena), outer_(std::exchange(scope, arena == nullptr ? nullptr : this)) {
  if (arena != nullptr) arena->references += CountedArena::kScopeReferences;
}

ScratchScope::~ScratchScope() {
  scope = outer_;
  if (arena_ != nullptr) arena_->release(CountedArena::kScopeReferences - net_blocks_);
}

CountedArena* ScratchScope::current_arena() {
  return scope == nullptr ? nullptr : scope->arena_;
}

void* ScratchScope::take(std::size_t bytes) {
  if (bytes > kLargestSpare) return arena_->arena.allocate(bytes);
  Header*& spare = spares_[size_class(bytes)];
  if (spare != nullptr && bytes > kLargestInSlab) spare_bytes_ -= bytes;
  if (spare != nullptr) return std::exchange(spare, spare->next_spare);
  if (bytes > kLargestInSlab) return arena_->arena.allocate(bytes);
  if (slab_left_ < bytes) {
    slab_ = static_cast<char*>(arena_->arena.allocate(kSlab));
    slab_left_ = kSlab;
  }
  slab_left_ -= bytes;
  return slab_ + slab_left_;
}

void ScratchScope::put_back(Header* header, std::size_t bytes) noexcept {
  if (bytes > kLargestSpare) return arena_->arena.deallocate(header, bytes);
  Header*& spare = spares_[size_class(bytes)];
  if (bytes > kLargestInSlab) {
    if (spare_bytes_ + bytes > kMostSpareBytes) return arena_->arena.deallocate(header, bytes);
    spare_bytes_ += bytes;
  }
  header->next_spare = std::exchange(spare, header);
}

void* allocate_scratch(std::size_t bytes) {
  using Header = ScratchScope::Header;
  const std::size_t total = sizeof(Header) + bytes + kRedZone;
  if (total > kLargestInSlab) stop_if_requested();
  ScratchScope* const own = total < kOwnPages ? scope : nullptr;
  void* const start = own != nullptr      ? own->take(total)
                      : total < kOwnPages ? ::operator new(total)
                                          : allocate_pages(total);
  if (own != nullptr) ++own->net_blocks_;
  unpoison(start, total - kRedZone);
  auto* const header = new (start) Header{own != nullptr ? own->arena_ : nullptr, nullptr};
  poison(header, sizeof(Header));
  poison(static_cast<char*>(start) + total - kRedZone, kRedZone);
  return header + 1;
}

void free_scratch(void* block, std::size_t bytes) noexcept {
  using Header = ScratchScope::Header;
  const std::size_t total = sizeof(Header) + bytes + kRedZone;
  Header* const header = static_cast<Header*>(block) - 1;
  unpoison(header, total);
  if (header->owner == nullptr)
    return total < kOwnPages ? ::operator delete(header) : free_pages(header, total);
  poison(block, bytes + kRedZone);
  // A block that is freed outside its arena's scopes is not reused. Its memory is released with the arena.
  if (scope == nullptr || scope->arena_ != header->owner) return header->owner->release(1);
  --scope->net_blocks_;
  scope->put_back(header, total);
}

}  // namespace terrace::detail
