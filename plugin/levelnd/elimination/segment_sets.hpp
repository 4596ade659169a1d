#pragma once

#include "base/portable/bits.hpp"
#include "base/support/buffer.hpp"

namespace terrace::detail {

/// Sets of weighted segments, as bits. The members of one set have numbers in a few short runs, so each set
/// has a summary word, whose bit k says whether any of its words k, k + 64 and so on is in use.
class SegmentSets {
 public:
  SegmentSets(Vertex count, const Buffer<Weight>& weights)
      : weights_(weights.data()),
        words_(count_of(weights) / kWordBits + 1),
        bits_(Offset{count} * words_, 0),
        summaries_(count, 0) {}

  /// Returns false if the segment was already in the set.
  bool insert(Vertex set, Vertex segment) {
    Word& word = bits_[Offset{set} * words_ + segment / kWordBits];
    summaries_[set] |= bit(segment / kWordBits);
    return (std::exchange(word, word | bit(segment)) & bit(segment)) == 0;
  }

  template <class Visit>
  void for_each_only_in(Vertex set, Vertex other, const Visit& visit) const {
    for_each_word(summaries_[set], [&](Vertex word) {
      for_each_bit(at(set, word) & ~at(other, word), [&](int place) { visit(word * kWordBits + place); });
    });
  }

  /// Weighs the segments that are in both `one` and `other`. Returns the weight of those that are in neither
  /// `third` nor `fourth`, and the weight of the rest.
  [[nodiscard]] std::pair<Weight, Weight> weigh_common(Vertex one, Vertex other, Vertex third,
                                                       Vertex fourth) const {
    Weight all = 0;
    Weight inside = 0;
    for_each_word(summaries_[one] & summaries_[other], [&](Vertex word) {
      const Word others = at(third, word) | at(fourth, word);
      for_each_bit(at(one, word) & at(other, word), [&](int place) {
        const Weight weight = weights_[word * kWordBits + place];
        all += weight;
        inside += weight & -static_cast<Weight>(others >> place & 1U);
      });
    });
    return {all - inside, inside};
  }

  /// Makes `set` what is in `one` or `other`, and also in `third` or `fourth`.
  void assign_common(Vertex set, Vertex one, Vertex other, Vertex third, Vertex fourth) {
    Word summary = 0;
    for_each_word(summaries_[set] | summaries_[one] | summaries_[other], [&](Vertex word) {
      const Word bits = (at(one, word) | at(other, word)) & (at(third, word) | at(fourth, word));
      bits_[Offset{set} * words_ + word] = bits;
      summary |= bits == 0 ? 0 : bit(word);
    });
    summaries_[set] = summary;
  }

 private:
  using Word = std::uint64_t;

  static Word bit(Vertex number) { return Word{1} << (static_cast<unsigned>(number) % kWordBits); }

  [[nodiscard]] Word at(Vertex set, Vertex word) const { return bits_[Offset{set} * words_ + word]; }

  template <class Visit>
  void for_each_word(Word summary, const Visit& visit) const {
    for_each_bit(summary, [&](Vertex word) {
      for (; word < words_; word += kWordBits) visit(word);
    });
  }

  const Weight* weights_;
  Vertex words_;
  Buffer<Word> bits_;
  Buffer<Word> summaries_;
};

}  // namespace terrace::detail
