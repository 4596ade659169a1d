#pragma once

#include <algorithm>
#include <cstdint>

#include <cstring>
#include "base/portable/bits.hpp"
#include "base/support/buffer.hpp"

namespace terrace::detail {

/// A priority queue of vertices with small whole-number keys. Among equal keys the latest comes first.
class BucketQueue {
 public:
  using Key = std::uint32_t;

  /// Empties the queue and makes room for vertices below `size` and keys below `key_limit`.
  void reset(Vertex size, Key key_limit) {
    // Each bucket is a circular list with a sentinel. The sentinels follow the vertices in links_.
    first_ring_ = static_cast<Link>(size);
    links_.resize(first_ring_ + key_limit);
    for (Link item = 0; item < first_ring_; ++item) links_[item] = {item, item};
    occupied_.assign(key_limit / kWordBits + 1, 0);
    lowest_word_ = 0;
  }

  /// Inserts `item` or moves it.
  void update(Vertex item, Key key) {
    unlink(item);
    const Link ring = first_ring_ + key;
    const std::uint64_t bit = std::uint64_t{1} << (key % kWordBits);
    std::uint64_t& word = occupied_[key / kWordBits];
    if ((word & bit) == 0) links_[ring].next = ring;
    const Link first = links_[ring].next;
    word |= bit;
    lowest_word_ = std::min(lowest_word_, key / kWordBits);
    links_[item] = {ring, first};
    links_[first].previous = links_[ring].next = static_cast<Link>(item);
  }

  /// Does nothing to an item that is not queued.
  void remove(Vertex item) {
    unlink(item);
    links_[item] = {static_cast<Link>(item), static_cast<Link>(item)};
  }

  /// An item of least key; kNoVertex if there is none.
  Vertex peek() {
    for (; lowest_word_ < occupied_.size(); ++lowest_word_) {
      for (std::uint64_t& word = occupied_[lowest_word_]; word != 0; word &= word - 1) {
        const Link ring = first_ring_ + lowest_word_ * kWordBits + static_cast<Link>(lowest_bit(word));
        if (links_[ring].next != ring) return static_cast<Vertex>(links_[ring].next);
      }
    }
    return kNoVertex;
  }

  /// The same, and removes it.
  Vertex pop() {
    const Vertex item = peek();
    if (item != kNoVertex) remove(item);
    return item;
  }

 private:
  using Link = std::uint32_t;
  struct Links {
    Link previous;
    Link next;
  };

  static constexpr Key kWordBits = 64;

  void unlink(Vertex item) {
    const Links own = links_[item];
    links_[own.previous].next = own.next;
    links_[own.next].previous = own.previous;
  }

  Buffer<Links> links_;
  Buffer<std::uint64_t> occupied_;  ///< One bit for each ring that has been set up; it may since be empty.
  Key lowest_word_ = 0;
  Link first_ring_ = 0;
};

/// The binary logarithm with `fraction_bits` binary places, as a key below `limit`. It is read from the
/// leading bits of the float, and so is piecewise linear. Infinity and NaN get the last key.
inline BucketQueue::Key rounded_logarithm(float at_least_one, unsigned fraction_bits,
                                          BucketQueue::Key limit) {
  constexpr unsigned kMantissaBits = 23;
  constexpr std::uint32_t kBitsOfOne = 0x3F800000;
  std::uint32_t bits = 0;
  std::memcpy(&bits, &at_least_one, sizeof bits);
  return std::min((bits - kBitsOfOne) >> (kMantissaBits - fraction_bits), limit - 1);
}

}  // namespace terrace::detail
