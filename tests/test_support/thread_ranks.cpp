#include "test_support/thread_ranks.hpp"

#include <atomic>
#include <cstring>
#include <thread>

namespace terrace::testing {
namespace {

using detail::Span;

/// Where each rank shows the others its arguments. All calls are collective here, transfers too.
struct Meeting {
  explicit Meeting(int count) : values(count), sends(count) {}

  void wait_for_all() {
    const std::int64_t round = rounds;
    if (++arrived < static_cast<int>(values.size())) {
      while (rounds == round) std::this_thread::yield();
      return;
    }
    arrived = 0;
    ++rounds;
  }

  std::vector<const std::int64_t*> values;
  std::vector<Span<detail::Ranks::Message>> sends;
  std::atomic<int> arrived{0};
  std::atomic<std::int64_t> rounds{0};
};

class ThreadRanks final : public detail::Ranks {
 public:
  ThreadRanks(int own, int count, Meeting& meeting) : Ranks(own, count), meeting_(meeting) {}

  void transfer(Span<Message> sends, Span<Message> receipts) override {
    meeting_.sends[own()] = sends;
    meeting_.wait_for_all();
    for (Message& receipt : receipts) {
      const Span<Message> offered = meeting_.sends[receipt.rank];
      const Message* sent =
          std::find_if(offered.begin(), offered.end(), [&](const Message& one) { return one.rank == own(); });
      if (sent == offered.end() || sent->bytes > receipt.bytes) std::abort();
      receipt.bytes = sent->bytes;
      if (sent->bytes > 0) std::memcpy(receipt.data, sent->data, sent->bytes);
    }
    meeting_.wait_for_all();
  }

 private:
  // It must not allocate, so the ranks take turns in blocks.
  void combine(Span<std::int64_t> values, Combination how) override {
    std::array<std::int64_t, 4096> block{};
    meeting_.values[own()] = values.data();
    for (std::ptrdiff_t first = 0; first < values.size(); first += block.size()) {
      const auto length = std::min<std::ptrdiff_t>(block.size(), values.size() - first);
      meeting_.wait_for_all();
      for (std::ptrdiff_t index = 0; index < length; ++index) block[index] = combined(first + index, how);
      meeting_.wait_for_all();
      std::copy_n(block.begin(), length, values.begin() + first);
    }
  }

  [[nodiscard]] std::int64_t combined(std::ptrdiff_t index, Combination how) const {
    std::uint64_t sum = 0;
    std::int64_t largest = meeting_.values[0][index];
    for (int rank = 0; rank < (how == Combination::SumBefore ? own() : count()); ++rank) {
      sum += meeting_.values[rank][index];
      largest = std::max(largest, meeting_.values[rank][index]);
    }
    return how == Combination::Largest ? largest : static_cast<std::int64_t>(sum);
  }

  void transpose(const std::int64_t* sent, std::int64_t* received) override {
    meeting_.values[own()] = sent;
    meeting_.wait_for_all();
    for (int rank = 0; rank < count(); ++rank) received[rank] = meeting_.values[rank][own()];
    meeting_.wait_for_all();
  }

  Meeting& meeting_;
};

}  // namespace

StoredPattern::StoredPattern(const Graph& graph) {
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) rows.push_back(neighbors_of(graph, vertex));
}

Permutation SpreadRun::permutation() const {
  std::vector<Vertex> rows;
  for (const detail::DistributedOrder& own : orders)
    rows.insert(rows.end(), own.old_rows.begin(), own.old_rows.end());
  return Permutation::from_old_of_new(std::move(rows));
}

SpreadRun order_on_ranks(const StoredPattern& pattern, const std::vector<int>& shares, const Options& options,
                         const detail::DistributedLimits& limits,
                         const std::function<void(int, bool)>& around) {
  const int count = detail::count_of(shares);
  const auto first_row = [&](int rank) {
    const auto blocks = static_cast<std::int64_t>(pattern.rows.size()) / pattern.block_size;
    return static_cast<Vertex>(blocks * std::accumulate(shares.begin(), shares.begin() + rank, 0) /
                               std::accumulate(shares.begin(), shares.end(), 0) * pattern.block_size);
  };
  Meeting meeting(count);
  SpreadRun run{std::vector<detail::DistributedOrder>(count), std::vector<int>(count, -1)};
  const auto work = [&](int rank) {
    ThreadRanks ranks(rank, count, meeting);
    const detail::DistributedMatrix own{
        first_row(rank + 1) - first_row(rank), pattern.block_size, [&](detail::PatternRows& rows) {
          for (Vertex row = first_row(rank), end = first_row(rank + 1); row < end; ++row)
            rows.add_row(pattern.rows[row].data(), detail::count_of(pattern.rows[row]));
        }};
    if (around) around(rank, true);
    try {
      run.orders[rank] = detail::distributed_level_nd(ranks, own, options, true, limits);
      ranks.agree();
    } catch (const detail::OtherRankFailed& other) {
      run.first_failed[rank] = other.rank;
    } catch (const std::exception&) {
      run.first_failed[rank] = ranks.give_up();
    }
    if (around) around(rank, false);
  };
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int rank = 0; rank < count; ++rank) threads.emplace_back(work, rank);
  for (std::thread& thread : threads) thread.join();
  run.rounds = meeting.rounds / 2;
  return run;
}

}  // namespace terrace::testing
