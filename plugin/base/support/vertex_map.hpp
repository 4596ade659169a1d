#pragma once

#include "base/support/buffer.hpp"

namespace terrace::detail {

/// A hash table from vertices to numbers. Several threads number the same boundary vertices at once, so they
/// cannot use one array by vertex, and an array for each would make memory grow with the thread count.
class VertexMap {
 public:
  /// Forgets all, and makes room for about `count` vertices.
  void reset(Offset count) {
    for (shift_ = kWordBits - kLeastBits; (Offset{1} << (kWordBits - shift_)) < kSlotsPerVertex * count;)
      --shift_;
    slots_.assign(std::size_t{1} << (kWordBits - shift_), {kNoVertex, kNoVertex});
    count_ = 0;
  }

  /// The number of `vertex`, which is kNoVertex until it is assigned.
  Vertex& operator[](Vertex vertex) {
    Slot* slot = find(vertex);
    if (slot->vertex != kNoVertex) return slot->number;
    if (2 * ++count_ > static_cast<Offset>(slots_.size())) {
      grow();
      slot = find(vertex);
    }
    slot->vertex = vertex;
    return slot->number;
  }

 private:
  struct Slot {
    Vertex vertex;
    Vertex number;
  };

  static constexpr unsigned kWordBits = 64;
  static constexpr unsigned kLeastBits = 8;
  /// More slots mean fewer collisions, and take longer to clear.
  static constexpr Offset kSlotsPerVertex = 2;

  Slot* find(Vertex vertex) {
    constexpr std::uint64_t kSpread = 0x9E3779B97F4A7C15ULL;
    std::size_t place = (static_cast<std::uint64_t>(vertex) * kSpread) >> shift_;
    while (slots_[place].vertex != vertex && slots_[place].vertex != kNoVertex)
      place = (place + 1) & (slots_.size() - 1);
    return &slots_[place];
  }

  void grow() {
    const Buffer<Slot> old = std::exchange(slots_, Buffer<Slot>(2 * slots_.size(), {kNoVertex, kNoVertex}));
    --shift_;
    for (const Slot& slot : old) {
      if (slot.vertex != kNoVertex) *find(slot.vertex) = slot;
    }
  }

  Buffer<Slot> slots_;
  unsigned shift_ = 0;
  Offset count_ = 0;
};

}  // namespace terrace::detail
