#pragma once

#include <bitset>

#include "base/portable/bits.hpp"
#include "base/support/buffer.hpp"

namespace terrace::detail {

/// A set of global numbers that gives each member's position in sorted order. It is a paged bit map whose
/// empty pages are not stored, so it stays in the cache where a hash table of scattered ghosts would not.
class IndexedSet {
 public:
  explicit IndexedSet(Vertex size) : pages_(size / kPageSize + 1, kNoVertex) {}

  void insert(Vertex number) {
    Vertex& page = pages_[number / kPageSize];
    if (page == kNoVertex) {
      page = count_of(words_);
      words_.resize(words_.size() + kPageSize / kWordBits);
    }
    words_[word_of(number)].bits |= bit_of(number);
  }

  /// Lists the members in rising order. Nothing may be inserted afterwards.
  void close(Buffer<Vertex>& members) {
    for (Vertex page = 0; page < count_of(pages_); ++page) {
      for (Vertex offset = 0; pages_[page] != kNoVertex && offset < kPageSize; offset += kWordBits) {
        const Vertex first = page * kPageSize + offset;
        Word& word = words_[word_of(first)];
        word.before = count_of(members);
        for_each_bit(word.bits, [&](int bit) { members.push_back(first + bit); });
      }
    }
  }

  [[nodiscard]] Vertex place_of(Vertex number) const {
    const Word& word = words_[word_of(number)];
    return word.before +
           static_cast<Vertex>(std::bitset<kWordBits>(word.bits & (bit_of(number) - 1)).count());
  }

 private:
  static constexpr Vertex kPageSize = 4096;

  struct Word {
    std::uint64_t bits = 0;
    Vertex before = 0;
  };

  [[nodiscard]] std::size_t word_of(std::uint32_t number) const {
    return pages_[number / kPageSize] + number % kPageSize / kWordBits;
  }
  static std::uint64_t bit_of(std::uint32_t number) { return std::uint64_t{1} << number % kWordBits; }

  VertexList pages_;  ///< The index of each page's first word, or kNoVertex for an empty page.
  List<Word> words_;
};

}  // namespace terrace::detail
