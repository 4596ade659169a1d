#include "distributed/graph/ranks.hpp"

#include <functional>
#include <queue>

namespace terrace::detail {

int Ranks::lowest_failed(bool has_failed) {
  std::int64_t from_end = has_failed ? count_ - own_ : 0;
  combine({&from_end, &from_end + 1}, Combination::Largest);
  return count_ - static_cast<int>(from_end);
}

void Ranks::check_for_failure() {
  if (const int failed = lowest_failed(false); failed < count_) throw OtherRankFailed(failed);
}

void Ranks::sum(Span<std::int64_t> values) {
  check_for_failure();
  combine(values, Combination::Sum);
}

void Ranks::take_largest(Span<std::int64_t> values) {
  check_for_failure();
  combine(values, Combination::Largest);
}

std::int64_t Ranks::sum_of(std::int64_t value) {
  sum({&value, &value + 1});
  return value;
}

std::int64_t Ranks::largest_of(std::int64_t value) {
  take_largest({&value, &value + 1});
  return value;
}

void Ranks::exclusive_sum(Span<std::int64_t> values) {
  check_for_failure();
  combine(values, Combination::ExclusiveSum);
}

std::vector<Offset> Ranks::starts_of_incoming(const std::vector<Offset>& starts) {
  std::vector<Offset> counts(starts.size());
  std::vector<Offset> incoming(starts.size());
  std::adjacent_difference(starts.begin(), starts.end(), counts.begin());
  check_for_failure();
  all_to_all(&counts[1], &incoming[1]);
  std::partial_sum(incoming.begin(), incoming.end(), incoming.begin());
  return incoming;
}

void Ranks::deliver(void* sent, const std::vector<Offset>& sent_starts, void* received,
                    const std::vector<Offset>& received_starts, std::int64_t item_bytes) {
  const auto part = [&](void* items, const std::vector<Offset>& starts, int rank) {
    return Message{rank, static_cast<char*>(items) + starts[rank] * item_bytes,
                   (starts[rank + 1] - starts[rank]) * item_bytes};
  };
  std::vector<Message> sends;
  std::vector<Message> receipts;
  for (int rank = 0; rank < count_; ++rank) {
    const Message out = part(sent, sent_starts, rank);
    const Message in = part(received, received_starts, rank);
    if (rank == own_ && in.bytes > 0) std::memcpy(in.data, out.data, in.bytes);
    if (rank != own_ && out.bytes > 0) sends.push_back(out);
    if (rank != own_ && in.bytes > 0) receipts.push_back(in);
  }
  check_for_failure();
  transfer(sends, receipts);
}

RowLayout::RowLayout(Ranks& ranks, Vertex own_count) {
  Counts counts(ranks.count() + 1);
  counts[ranks.own() + 1] = own_count;
  ranks.sum(counts);
  std::partial_sum(counts.begin(), counts.end(), counts.begin());
  starts_.assign(counts.begin(), counts.end());
}

std::vector<int> assign_to_ranks(const std::vector<double>& costs, int rank_count) {
  std::vector<int> jobs(costs.size());
  std::iota(jobs.begin(), jobs.end(), 0);
  std::stable_sort(jobs.begin(), jobs.end(), [&](int one, int other) { return costs[one] > costs[other]; });
  using RankLoad = std::pair<double, int>;
  std::priority_queue<RankLoad, std::vector<RankLoad>, std::greater<>> lightest;
  for (int rank = 0; rank < rank_count; ++rank) lightest.emplace(0, rank);
  std::vector<int> owners(costs.size());
  for (const int job : jobs) {
    const auto [load, rank] = lightest.top();
    lightest.pop();
    lightest.emplace(load + costs[job], owners[job] = rank);
  }
  return owners;
}

}  // namespace terrace::detail
