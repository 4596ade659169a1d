#include "base/support/arena.hpp"

#include <algorithm>
#include <functional>
#include <new>

#include "base/portable/pages.hpp"
#include "base/support/assertion.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// Sizes are multiples of a cache line, so that threads seldom write to the same line.
constexpr std::size_t kGrain = 64;
/// A new chunk is as large as all before it, or as a few blocks of the size in demand, within these bounds.
constexpr std::size_t kLeastChunk = 8 * kHugePage;
constexpr std::size_t kLargestChunk = 128 * kHugePage;

std::size_t in_grains(std::size_t bytes) {
  return (bytes + kGrain - 1) / kGrain * kGrain;
}

}  // namespace

Arena::~Arena() {
  for (const Chunk& chunk : chunks_) {
    unpoison(chunk.start, chunk.bytes);
    free_pages(chunk.start, chunk.bytes);
  }
}

void* Arena::allocate(std::size_t bytes) {
  bytes = in_grains(bytes);
  trace_locking(Lock::Arena);
  const std::lock_guard lock(mutex_);
  for (Chunk& chunk : chunks_) {
    if (void* block = take_from(chunk, bytes)) return block;
  }
  return take_from(add_chunk(bytes), bytes);
}

Arena::Chunk& Arena::add_chunk(std::size_t least_bytes) {
  chunks_.reserve(chunks_.size() + 1);
  // Under a limit on the address space, chunks stay small, since unused room could make other requests fail.
  const std::size_t generous = std::clamp(std::max(reserved_, 4 * least_bytes), kLeastChunk, kLargestChunk);
  const std::size_t size = std::max(least_bytes, address_space_left() ? 2 * kHugePage : generous);
  void* start = allocate_pages(size);
  poison(start, size);
  reserved_ += size;
  return chunks_.emplace_back(Chunk{static_cast<char*>(start), size, place_stretch(start, {size, nullptr})});
}

Arena::Stretch* Arena::place_stretch(void* start, const Stretch& stretch) {
  unpoison(start, sizeof stretch);
  return new (start) Stretch(stretch);
}

void* Arena::take_from(Chunk& chunk, std::size_t bytes) {
  Stretch** link = &chunk.first_free;
  while (*link != nullptr && (*link)->bytes < bytes) link = &(*link)->next;
  Stretch* const found = *link;
  if (found == nullptr) return nullptr;
  const std::size_t rest = found->bytes - bytes;
  *link = rest == 0 ? found->next : place_stretch(found->end() - rest, {rest, found->next});
  poison(found, bytes);
  return found;
}

void Arena::deallocate(void* block, std::size_t bytes) noexcept {
  trace_locking(Lock::Arena);
  const std::lock_guard lock(mutex_);
  const auto chunk = std::find_if(chunks_.begin(), chunks_.end(), [&](const Chunk& other) {
    return !std::less<void*>()(block, other.start) && std::less<void*>()(block, other.start + other.bytes);
  });
  TERRACE_ASSERT(chunk != chunks_.end());
  Stretch** link = &chunk->first_free;
  Stretch* before = nullptr;
  for (; *link != nullptr && *link < block; link = &before->next) before = *link;
  TERRACE_ASSERT(*link != block && (before == nullptr || before->end() <= block));
  Stretch* const freed = *link = place_stretch(block, {in_grains(bytes), *link});
  for (Stretch* stretch : {freed, before}) {
    if (stretch != nullptr && stretch->end() == static_cast<void*>(stretch->next))
      *stretch = {stretch->bytes + stretch->next->bytes, stretch->next->next};
  }
}

}  // namespace terrace::detail
