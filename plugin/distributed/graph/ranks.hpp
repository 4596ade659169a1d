// What the distributed dissection needs of a message-passing library, which an adapter supplies.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <exception>
#include <limits>
#include <numeric>

#include "base/support/assertion.hpp"
#include "base/support/buffer.hpp"

namespace terrace::detail {

/// Thrown on all other ranks when one rank has called Ranks::give_up.
struct OtherRankFailed : std::exception {
  explicit OtherRankFailed(int failed) : rank(failed) {}
  int rank;
};

using Counts = std::vector<std::int64_t>;

/// Items sorted by the rank that they go to, or came from.
template <class Item>
struct Buckets {
  Buffer<Item> items;
  std::vector<Offset> starts;  ///< The first item of each rank, followed by the number of items.

  /// `for_each_item(add)` must call add(rank, item) for each item. It is called twice.
  template <class ForEachItem>
  static Buckets of(int rank_count, const ForEachItem& for_each_item) {
    std::vector<Offset> next(rank_count + 2);
    for_each_item([&](int rank, const Item& /*item*/) { ++next[rank + 2]; });
    std::partial_sum(next.begin(), next.end(), next.begin());
    Buffer<Item> items(next.back());
    for_each_item([&](int rank, const Item& item) { items[next[rank + 1]++] = item; });
    next.pop_back();
    return {std::move(items), std::move(next)};
  }

  Span<Item> operator[](int rank) { return {items.data() + starts[rank], items.data() + starts[rank + 1]}; }
};

/// The processes that order one graph together. All public calls are collective.
///
/// Each call begins with check_for_failure(), and allocates nothing between that check and its messages. So a
/// rank that meets an exception anywhere only has to call give_up(), and the other ranks learn of the failure
/// instead of waiting for ever.
class Ranks {
 public:
  struct Message {
    int rank;
    void* data;
    std::int64_t bytes;
  };

  Ranks(int own, int count) : own_(own), count_(count) {}
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  [[nodiscard]] int own() const { return own_; }
  [[nodiscard]] int count() const { return count_; }

  /// Throws OtherRankFailed if a rank has given up.
  void check_for_failure();
  /// Tells the other ranks that this one has failed. Returns the lowest rank that has given up.
  int give_up() { return lowest_failed(true); }

  /// These reduce elementwise over all ranks, like MPI_Allreduce. Sums wrap around on overflow.
  void sum(Span<std::int64_t> values);
  void take_largest(Span<std::int64_t> values);
  std::int64_t sum_of(std::int64_t value);
  std::int64_t largest_of(std::int64_t value);
  /// Replaces each value by its sum over the lower ranks, like MPI_Exscan.
  void exclusive_sum(Span<std::int64_t> values);

  /// Gives all ranks all items. Each item must be set on at most one rank, and be zero bits on the others.
  template <class Item>
  void all_gather(std::vector<Item>& items) {
    static_assert(std::is_trivially_copyable_v<Item> && sizeof(Item) % sizeof(std::int64_t) == 0);
    if (items.empty()) return;
    const std::size_t bytes = items.size() * sizeof(Item);
    Counts words(bytes / sizeof(std::int64_t));
    std::memcpy(words.data(), items.data(), bytes);
    sum(words);
    std::memcpy(static_cast<void*>(items.data()), words.data(), bytes);
  }

  template <class Item>
  Buckets<Item> exchange(Buckets<Item> sent) {
    if (count_ == 1) return sent;
    Buckets<Item> received{{}, starts_of_incoming(sent.starts)};
    received.items.resize(received.starts.back());
    deliver(sent.items.data(), sent.starts, received.items.data(), received.starts, sizeof(Item));
    return received;
  }

  /// Leaves all ranks' `items`, in rank order, on rank 0 alone.
  template <class Item>
  void gather(std::vector<Item>& items) {
    if (count_ == 1) return;
    std::vector<Offset> starts(count_ + 1, static_cast<Offset>(items.size()));
    starts[0] = 0;
    const std::vector<Offset> incoming = starts_of_incoming(starts);
    std::vector<Item> all(incoming.back());
    deliver(items.data(), starts, all.data(), incoming, sizeof(Item));
    items = std::move(all);
  }

  /// Sends and receives at most one message each way between two ranks. The `bytes` of a receipt are the size
  /// of its buffer on entry, and the size of the message on return. The caller must have called
  /// check_for_failure(), and done nothing since that can fail.
  virtual void transfer(Span<Message> sends, Span<Message> receipts) = 0;

 protected:
  enum class Combination { Sum, Largest, ExclusiveSum };
  virtual void combine(Span<std::int64_t> values, Combination how) = 0;
  /// Each rank gets one value from each rank, like MPI_Alltoall.
  virtual void all_to_all(const std::int64_t* sent, std::int64_t* received) = 0;

 private:
  int lowest_failed(bool has_failed);
  std::vector<Offset> starts_of_incoming(const std::vector<Offset>& starts);
  void deliver(void* sent, const std::vector<Offset>& sent_starts, void* received,
               const std::vector<Offset>& received_starts, std::int64_t item_bytes);

  int own_;
  int count_;
};

/// The range of global numbers that each rank owns, like a PetscLayout. The constructor is collective.
class RowLayout {
 public:
  RowLayout(Ranks& ranks, Vertex own_count);

  [[nodiscard]] Vertex size() const { return starts_.back(); }
  [[nodiscard]] Vertex start(int rank) const { return starts_[rank]; }
  [[nodiscard]] int owner_of(Vertex number) const {
    return static_cast<int>(std::upper_bound(starts_.begin(), starts_.end(), number) - starts_.begin()) - 1;
  }

 private:
  std::vector<Vertex> starts_;
};

/// Assembles an array that is distributed by `layout`, and returns this rank's range of it. The function
/// `for_each_entry(set)` runs twice, and calls set(index, value) for each entry known here. Collective.
template <class ForEachEntry>
std::vector<Vertex> redistribute(Ranks& ranks, const RowLayout& layout, const ForEachEntry& for_each_entry) {
  using Entry = std::array<Vertex, 2>;
  const Buckets<Entry> entries = ranks.exchange(Buckets<Entry>::of(ranks.count(), [&](const auto& add) {
    for_each_entry([&](Vertex index, Vertex value) { add(layout.owner_of(index), {index, value}); });
  }));
  TERRACE_ASSERT(count_of(entries.items) == layout.start(ranks.own() + 1) - layout.start(ranks.own()));
  std::vector<Vertex> own(entries.items.size());
  for (const auto& [index, value] : entries.items) own[index - layout.start(ranks.own())] = value;
  return own;
}

/// Packs a score below 2^31 and a global number into one integer. The maximum of such integers has the
/// highest score, and the lowest number among ties.
inline std::int64_t scored_vertex(std::int64_t score, Vertex number) {
  return score << 32U | (std::numeric_limits<Vertex>::max() - number);
}

/// Turns a hash into a score for scored_vertex(), so that the maximum picks a vertex at random.
inline std::int64_t random_score(std::uint64_t hash) {
  constexpr unsigned kDroppedBits = 34;
  return static_cast<std::int64_t>(hash >> kDroppedBits);
}

inline Vertex vertex_of(std::int64_t scored) {
  return std::numeric_limits<Vertex>::max() -
         static_cast<Vertex>(scored & std::numeric_limits<Vertex>::max());
}

/// Returns a rank for each job, so that the ranks get about the same total cost.
std::vector<int> assign_to_ranks(const std::vector<double>& costs, int rank_count);

}  // namespace terrace::detail
