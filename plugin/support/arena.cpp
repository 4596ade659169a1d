#include "support/arena.hpp"

#include <algorithm>
#include <functional>
#include <new>
#include <utility>

#include "portable/bits.hpp"
#include "portable/pages.hpp"

namespace terrace::detail {
namespace {

// Under AddressSanitizer every block comes from the heap, where overruns are caught.
#ifdef __SANITIZE_ADDRESS__
constexpr bool kUsesHeapOnly = true;
#else
constexpr bool kUsesHeapOnly = false;
#endif

/// Sizes are multiples of a cache line, so that threads seldom share one.
constexpr std::size_t kGrain = 64;
/// Up to this size a thread keeps what it frees. More would spare locks and hold memory back from the others.
constexpr std::size_t kLargestSpare = std::size_t{16} << 10U;
constexpr std::size_t kSlab = 4 * kLargestSpare;
/// From this size a block has its own pages, and gives them back at once.
constexpr std::size_t kOwnPages = 16 * kHugePage;
/// A new chunk is as large as all before it, or as a few such blocks, within these bounds.
constexpr std::size_t kLeastChunk = 8 * kHugePage;
constexpr std::size_t kLargestChunk = 8 * kOwnPages;

thread_local ArenaScope* scope = nullptr;

std::size_t in_grains(std::size_t bytes) {
  return (bytes + kGrain - 1) / kGrain * kGrain;
}

/// There are two classes for each doubling. Rounds `bytes` up to the size of its class.
int size_class(std::size_t& bytes) {
  constexpr std::size_t kUnit = 32;
  const std::size_t units = std::max(bytes, 2 * kUnit + 1) - 1;
  const int shift = highest_bit(units) - 1;
  bytes = ((units >> shift) + 1) << shift;
  return 2 * (shift - highest_bit(kUnit)) + static_cast<int>(units >> shift & 1U);
}

}  // namespace

Arena::~Arena() {
  for (const Chunk& chunk : chunks_) free_pages(chunk.start, chunk.bytes);
}

void* Arena::allocate(std::size_t bytes) {
  if (bytes >= kOwnPages) return allocate_pages(bytes);
  bytes = in_grains(bytes);
  const std::lock_guard lock(mutex_);
  for (Chunk& chunk : chunks_) {
    if (void* block = take_from(chunk, bytes)) return block;
  }
  chunks_.reserve(chunks_.size() + 1);
  const std::size_t size = std::clamp(std::max(reserved_, 4 * bytes), kLeastChunk, kLargestChunk);
  void* start = allocate_pages(size);
  reserved_ += size;
  chunks_.push_back({static_cast<char*>(start), size, new (start) Stretch{size, nullptr}});
  return take_from(chunks_.back(), bytes);
}

void* Arena::take_from(Chunk& chunk, std::size_t bytes) {
  Stretch** link = &chunk.first_free;
  while (*link != nullptr && (*link)->bytes < bytes) link = &(*link)->next;
  Stretch* const found = *link;
  if (found == nullptr) return nullptr;
  const std::size_t rest = found->bytes - bytes;
  *link = rest == 0 ? found->next : new (found->end() - rest) Stretch{rest, found->next};
  return found;
}

void Arena::deallocate(void* block, std::size_t bytes) noexcept {
  if (bytes >= kOwnPages) return free_pages(block, bytes);
  const std::lock_guard lock(mutex_);
  const auto holds_it = [&](const Chunk& chunk) {
    return !std::less<void*>()(block, chunk.start) && std::less<void*>()(block, chunk.start + chunk.bytes);
  };
  Stretch** link = &std::find_if(chunks_.begin(), chunks_.end(), holds_it)->first_free;
  Stretch* before = nullptr;
  for (; *link != nullptr && *link < block; link = &before->next) before = *link;
  Stretch* const freed = *link = new (block) Stretch{in_grains(bytes), *link};
  for (Stretch* stretch : {freed, before}) {
    if (stretch != nullptr && stretch->end() == static_cast<void*>(stretch->next))
      *stretch = {stretch->bytes + stretch->next->bytes, stretch->next->next};
  }
}

ArenaScope::ArenaScope(Arena* arena)
    : arena_(arena), outer_(std::exchange(scope, arena == nullptr || kUsesHeapOnly ? nullptr : this)) {}

ArenaScope::~ArenaScope() {
  scope = outer_;
}

Arena* ArenaScope::current() {
  return scope == nullptr ? nullptr : scope->arena_;
}

void* ArenaScope::allocate(std::size_t bytes) {
  ArenaScope* const own = scope;
  if (own == nullptr)
    return bytes < kOwnPages || kUsesHeapOnly ? ::operator new(bytes) : allocate_pages(bytes);
  if (bytes > kLargestSpare) return own->arena_->allocate(bytes);
  Spare*& first = own->spares_[size_class(bytes)];
  return first == nullptr ? own->carve(bytes) : std::exchange(first, first->next);
}

void ArenaScope::deallocate(void* block, std::size_t bytes) noexcept {
  ArenaScope* const own = scope;
  if (own == nullptr)
    return bytes < kOwnPages || kUsesHeapOnly ? ::operator delete(block) : free_pages(block, bytes);
  if (bytes > kLargestSpare) return own->arena_->deallocate(block, bytes);
  Spare*& first = own->spares_[size_class(bytes)];
  first = new (block) Spare{first};
}

void* ArenaScope::carve(std::size_t bytes) {
  if (slab_left_ < bytes) {
    slab_ = static_cast<char*>(arena_->allocate(kSlab));
    slab_left_ = kSlab;
  }
  slab_left_ -= bytes;
  return slab_ + slab_left_;
}

}  // namespace terrace::detail
