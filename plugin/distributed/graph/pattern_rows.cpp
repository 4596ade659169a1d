#include "distributed/graph/pattern_rows.hpp"

#include <functional>

#include "base/support/random.hpp"

namespace terrace::detail {

PatternRows::PatternRows(Ranks& ranks, Vertex own_rows, Weight block_size)
    : ranks_(ranks),
      layout_(ranks, own_rows / block_size),
      block_size_(block_size),
      rows_(own_rows / block_size, 0) {
  rows_.targets.clear();
  std::fill(rows_.weights.begin(), rows_.weights.end(), block_size);
}

void PatternRows::close_block() {
  const auto start = static_cast<Offset>(rows_.targets.size());
  const Offset length = count_of(block_) / block_size_;
  // Usually all rows of a block have the same pattern, and then only the first needs sorting.
  if (length * block_size_ == count_of(block_) &&
      std::equal(block_.begin() + length, block_.end(), block_.begin()))
    block_.resize(length);
  std::sort(block_.begin(), block_.end());
  rows_.targets.insert(rows_.targets.end(), block_.begin(), std::unique(block_.begin(), block_.end()));
  block_.clear();
  rows_in_block_ = 0;
  close_row(start);
}

void PatternRows::close_row(Offset start) {
  Buffer<Vertex>& targets = rows_.targets;
  const Vertex own = layout_.start(ranks_.own()) + closed_;
  const auto first = targets.begin() + start;
  if (std::adjacent_find(first, targets.end(), std::greater_equal<>()) != targets.end()) {
    std::sort(first, targets.end());
    targets.erase(std::unique(first, targets.end()), targets.end());
  }
  auto kept = first;
  std::uint64_t asymmetry = 0;
  for (auto entry = first; entry != targets.end(); ++entry) {
    const Vertex other = *kept = *entry;
    const auto lower = static_cast<std::uint64_t>(std::min(own, other));
    const std::uint64_t hash = scramble(lower << 32U | static_cast<std::uint64_t>(std::max(own, other)));
    asymmetry +=
        hash * static_cast<std::uint64_t>(static_cast<int>(own < other) - static_cast<int>(other < own));
    kept += static_cast<int>(other != own);
  }
  asymmetry_ += asymmetry;
  targets.erase(kept, targets.end());
  rows_.offsets[++closed_] = static_cast<Offset>(targets.size());
}

DistributedGraph PatternRows::finish() {
  if (ranks_.sum_of(static_cast<std::int64_t>(asymmetry_)) != 0) add_mirror_entries();
  return {ranks_, std::move(layout_), std::move(rows_)};
}

void PatternRows::add_mirror_entries() {
  struct Entry {
    Vertex row;
    Vertex column;
  };
  const GraphView stored = rows_.view();
  const Vertex first = layout_.start(ranks_.own());
  const Buckets<Entry> mirrored = ranks_.exchange(Buckets<Entry>::of(ranks_.count(), [&](const auto& add) {
    for (Vertex row = 0; row < stored.size; ++row) {
      for (const Vertex column : stored.neighbors(row)) add(layout_.owner_of(column), {column, first + row});
    }
  }));
  // The mirror entries arrive in the order of their columns, so each row of `by_row` is sorted.
  auto by_row = Buckets<Vertex>::of(stored.size, [&](const auto& add) {
    for (const Entry& entry : mirrored.items) add(entry.row - first, entry.column);
  });
  LocalGraph both(stored.size, stored.arc_count() + by_row.starts.back());
  Vertex* end = both.targets.data();
  for (Vertex row = 0; row < stored.size; ++row) {
    const VertexSpan own = stored.neighbors(row);
    end = std::set_union(own.begin(), own.end(), by_row[row].begin(), by_row[row].end(), end);
    both.offsets[row + 1] = end - both.targets.data();
  }
  both.weights = std::move(rows_.weights);
  rows_ = std::move(both);
}

}  // namespace terrace::detail
