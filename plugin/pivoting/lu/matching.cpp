// An assignment problem whose costs are the negated logarithms of the entries, solved by shortest augmenting
// paths. Its dual variables, or prices, are the logarithms of the scaling.
#include "pivoting/lu/matching.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <string>

#include "base/support/assertion.hpp"
#include "base/support/buffer.hpp"

namespace terrace::detail {
namespace {

using Cost = std::int64_t;

/// The cost of halving an entry. Integer costs make ties exact, and the result the same on every processor.
constexpr Cost kOctave = 1 << 14;
constexpr Cost kEndless = std::numeric_limits<Cost>::max();

/// -log2 |value|, by a series in place of std::log2, whose last digits differ between libraries.
Cost cost_of(double value) {
  constexpr double kTwoOverLog2 = 2.8853900817779268;
  int exponent = 0;
  const double fraction = std::frexp(std::abs(value), &exponent);
  const double ratio = (1 - fraction) / (1 + fraction);
  const double square = ratio * ratio;
  const double octaves =
      kTwoOverLog2 * ratio * (1 + square * (1.0 / 3 + square * (1.0 / 5 + square * (1.0 / 7))));
  return static_cast<Cost>(octaves * kOctave) - exponent * kOctave;
}

int exponent_of(Cost price) {
  constexpr Cost kLargest = kOctave << 29U;
  const Cost raised = std::clamp(price, -kLargest, kLargest) + kLargest + kOctave / 2;
  return static_cast<int>(raised / kOctave - kLargest / kOctave);
}

[[noreturn]] void throw_singular(const char* line, Vertex index, const char* fault) {
  throw SingularPattern(std::string("the matrix is structurally singular: ") + line + " " +
                        std::to_string(index) + " (counted from 0) " + fault);
}

struct CostedEntry {
  Vertex row;
  std::int32_t cost;
};

/// Invariant: each entry costs at least its row's price plus its column's, with equality if it is matched.
class Assignment {
 public:
  explicit Assignment(const SparseColumns& matrix) : size_(matrix.size), offsets_(size_ + Offset{1}, 0) {
    arcs_.reserve(matrix.entry_count());
    for (Vertex column = 0; column < size_; ++column) {
      matrix.for_each_in(column, [&](Vertex row, double value) {
        if (value != 0) arcs_.push_back({row, static_cast<std::int32_t>(cost_of(value))});
      });
      offsets_[column + 1] = static_cast<Offset>(arcs_.size());
    }
  }

  Matching solve() {
    set_first_prices();
    match_greedily();
    for (Vertex column = 0; column < size_; ++column) {
      if (row_of_column_[column] == kNoVertex) augment_from(column);
    }
    TERRACE_ASSERT(is_optimal());
    Matching matching{std::move(row_of_column_), {}, {}};
    for (const Row& row : rows_) matching.row_exponents.push_back(exponent_of(row.price));
    for (const Cost price : column_prices_) matching.column_exponents.push_back(exponent_of(price));
    return matching;
  }

 private:
  struct Row {
    Cost price = kEndless;
    Cost distance = kEndless;
    Vertex column = kNoVertex;
    Vertex reached_from = kNoVertex;
  };
  using Reach = std::pair<Cost, Vertex>;

  [[nodiscard]] Span<const CostedEntry> arcs_of(Vertex column) const {
    return {arcs_.data() + offsets_[column], arcs_.data() + offsets_[column + 1]};
  }

  [[nodiscard]] Cost slack(Vertex column, const CostedEntry& arc) const {
    return arc.cost - column_prices_[column] - rows_[arc.row].price;
  }

  /// By the duality of linear programming, these conditions prove that no matching is cheaper.
  [[nodiscard]] bool is_optimal() const {
    for (Vertex column = 0; column < size_; ++column) {
      Cost matched = kEndless;
      for (const CostedEntry& arc : arcs_of(column)) {
        if (slack(column, arc) < 0) return false;
        if (arc.row == row_of_column_[column]) matched = std::min(matched, slack(column, arc));
      }
      if (matched != 0) return false;
    }
    return true;
  }

  void pair(Vertex row, Vertex column) {
    rows_[row].column = column;
    row_of_column_[column] = row;
  }

  void set_first_prices() {
    for (const CostedEntry& arc : arcs_)
      rows_[arc.row].price = std::min<Cost>(rows_[arc.row].price, arc.cost);
    for (Vertex index = 0; index < size_; ++index) {
      if (arcs_of(index).empty()) throw_singular("column", index, "has no nonzero entry");
      if (rows_[index].price == kEndless) throw_singular("row", index, "has no nonzero entry");
    }
    for (Vertex column = 0; column < size_; ++column) {
      Cost least = kEndless;
      for (const CostedEntry& arc : arcs_of(column)) least = std::min(least, slack(column, arc));
      column_prices_[column] = least;
    }
  }

  /// The diagonal comes first, because the pattern is often symmetric about it.
  void match_greedily() {
    for (const bool only_diagonal : {true, false}) {
      for (Vertex column = 0; column < size_; ++column) {
        for (const CostedEntry& arc : arcs_of(column)) {
          if (row_of_column_[column] != kNoVertex) break;
          if ((arc.row == column || !only_diagonal) && rows_[arc.row].column == kNoVertex &&
              slack(column, arc) == 0)
            pair(arc.row, column);
        }
      }
    }
  }

  /// Dijkstra's search for the nearest free row.
  void augment_from(Vertex start) {
    shortest_ = kEndless;
    scan(start, 0);
    for (std::size_t next = 0; next < settled_.size() || settle_nearest(); ++next) {
      const Row& row = rows_[settled_[next]];
      if (row.distance >= shortest_) break;
      scan(row.column, row.distance);
    }
    if (shortest_ == kEndless)
      throw_singular("column", start, "is among columns that outnumber the rows of their nonzero entries");
    column_prices_[start] += shortest_;
    for (const Vertex index : settled_) {
      Row& row = rows_[index];
      row.price -= shortest_ - row.distance;
      column_prices_[row.column] += shortest_ - row.distance;
    }
    for (Vertex row = free_row_; row != kNoVertex;) {
      const Vertex column = rows_[row].reached_from;
      const Vertex displaced = row_of_column_[column];
      pair(row, column);
      row = displaced;
    }
    for (const Vertex row : settled_) rows_[row].distance = kEndless;
    for (const Reach& reach : heap_) rows_[reach.second].distance = kEndless;
    settled_.clear();
    heap_.clear();
  }

  void scan(Vertex column, Cost distance) {
    for (const CostedEntry& arc : arcs_of(column)) {
      Row& row = rows_[arc.row];
      const Cost further = distance + slack(column, arc);
      if (further >= std::min(row.distance, shortest_)) continue;
      row.reached_from = column;
      if (row.column == kNoVertex) {
        shortest_ = further;
        free_row_ = arc.row;
        continue;
      }
      row.distance = further;
      if (further == distance) {
        settled_.push_back(arc.row);
      } else {
        heap_.emplace_back(further, arc.row);
        std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
      }
    }
  }

  bool settle_nearest() {
    while (!heap_.empty() && heap_.front().first < shortest_) {
      std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
      const auto [distance, row] = heap_.back();
      heap_.pop_back();
      if (distance > rows_[row].distance) continue;
      settled_.push_back(row);
      return true;
    }
    return false;
  }

  Vertex size_;
  Buffer<Offset> offsets_;
  Buffer<CostedEntry> arcs_;
  List<Row> rows_ = List<Row>(size_);
  List<Cost> column_prices_ = List<Cost>(size_);
  std::vector<Vertex> row_of_column_ = std::vector<Vertex>(size_, kNoVertex);

  // The state of one search.
  VertexList settled_;
  Buffer<Reach> heap_;
  Cost shortest_ = kEndless;
  Vertex free_row_ = kNoVertex;
};

}  // namespace

Matching match_rows(const SparseColumns& matrix) {
  return Assignment(matrix).solve();
}

}  // namespace terrace::detail
