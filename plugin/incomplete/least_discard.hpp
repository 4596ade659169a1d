// The greedy order of D'Azevedo, Forsyth and Tang. Eliminating row k adds a(i, k) a(k, j) / a(k, k) to each
// entry (i, j) between its neighbours. ILU(0) discards those terms that fall outside the pattern. The next
// pivot is the row whose discarded terms have the least sum.
#pragma once

#include <array>
#include "base/support/bucket_queue.hpp"
#include "incomplete/incomplete_lu.hpp"

namespace terrace::detail {

/// What is summed. The authors sum squares, but moduli take a few percent fewer iterations.
enum class Terms { Moduli, Squares };

template <class Number, Terms kTerms>
class LeastDiscard {
 public:
  explicit LeastDiscard(const GraphMatrix<Number>& matrix)
      : matrix_(matrix),
        graph_(matrix.graph.view()),
        factor_(matrix),
        remaining_(graph_.size),
        discarded_(graph_.arc_count()) {}

  IncompleteLu<Number> factor() && {
    queue_.reset(graph_.size, kKeyLimit);
    List<Places> place_of(graph_.size + Offset{1});
    for (Vertex row = graph_.size - 1; row >= 0; --row) {
      if (!is_long(row)) find_discarded(row, place_of);
      queue_.update(row, key_of(row));
    }
    for (Vertex pivot = queue_.pop(); pivot != kNoVertex; pivot = queue_.pop()) {
      for (const Offset arc : factor_.eliminate(pivot)) {
        const Vertex row = graph_.targets[arc];
        if (is_long(row)) continue;
        remaining_[row] &= ~(Places{1} << matrix_.mirrors[arc]);
        queue_.update(row, key_of(row));
      }
    }
    return std::move(factor_);
  }

 private:
  /// A set of places in one row.
  using Places = std::uint64_t;

  /// Sums that agree to this many binary places tie, and the row that has changed last goes first. That keeps
  /// the front together, and the queue short.
  static constexpr unsigned kFractionBits = 4;
  static constexpr BucketQueue::Key kKeyLimit = 64U << kFractionBits;
  /// Smaller sums count as nothing.
  static constexpr double kLeastSum = 1e-12;

  static double term(Number value) { return kTerms == Terms::Moduli ? magnitude(value) : square(value); }

  /// Weighing a row takes the square of its length, so long rows just come last, in their own order.
  [[nodiscard]] bool is_long(Vertex row) const { return graph_.degree(row) > kWordBits; }

  void find_discarded(Vertex row, List<Places>& place_of) {
    const VertexSpan around = graph_.neighbors(row);
    Places all = 0;
    for (Vertex place = 0; place < count_of(around); ++place)
      all |= place_of[around[place]] = Places{1} << place;
    remaining_[row] = all;
    std::array<Offset, kWordBits> room;
    const Span<Offset> arcs(room.data(), room.data() + around.size());
    std::iota(arcs.begin(), arcs.end(), graph_.offsets[row]);
    for (const Offset arc : arcs) {
      Places kept = place_of[graph_.targets[arc]];
      matrix_.for_each_possible_match(graph_.targets[arc], arcs,
                                      [&](Offset other) { kept |= place_of[matrix_.columns[other]]; });
      discarded_[arc] = ~kept;
    }
    for (const Vertex neighbor : around) place_of[neighbor] = 0;
  }

  /// A row whose pivot is 0 waits, since its neighbours may yet fill it.
  [[nodiscard]] BucketQueue::Key key_of(Vertex row) const {
    if (is_long(row)) return kKeyLimit - 1;
    const Offset first = graph_.offsets[row];
    const Places remaining = remaining_[row];
    // The sums of all subsets of each four entries. Looking those up spares a loop whose length cannot be
    // predicted.
    std::array<std::array<double, 16>, kWordBits / 4> sums;
    const Vertex fours = (graph_.degree(row) + 3) / 4;
    for (Vertex four = 0; four < fours; ++four) {
      sums[four][0] = 0;
#pragma GCC unroll 4
      for (int bit = 0; bit < 4; ++bit) {
        const double own = term(factor_.value(first + std::min(4 * four + bit, graph_.degree(row) - 1)));
        for (int subset = 0; subset < 1 << bit; ++subset)
          sums[four][subset + (1 << bit)] = sums[four][subset] + own;
      }
    }
    double sum = kLeastSum;
    for_each_bit(remaining, [&](int place) {
      double in_row = 0;
      Places others = discarded_[first + place] & remaining;
      for (Vertex four = 0; four < fours; ++four, others /= 16) in_row += sums[four][others % 16];
      sum += term(factor_.value(matrix_.mirror_of(first + place))) * in_row;
    });
    const double scaled = 1 + sum / (kLeastSum * term(factor_.diagonal(row)));
    constexpr double kLargest = std::numeric_limits<float>::max();
    return rounded_logarithm(static_cast<float>(scaled < kLargest ? scaled : kLargest), kFractionBits,
                             kKeyLimit);
  }

  const GraphMatrix<Number>& matrix_;
  GraphView graph_;
  IncompleteLu<Number> factor_;
  Buffer<Places> remaining_;  ///< By row: its neighbours that are not yet eliminated.
  /// By arc (k, i): the neighbours j of k for which the matrix does not store the entry (i, j).
  Buffer<Places> discarded_;
  BucketQueue queue_;
};

}  // namespace terrace::detail
