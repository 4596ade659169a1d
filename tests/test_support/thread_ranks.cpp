#include "test_support/thread_ranks.hpp"

#include <condition_variable>
#include <cstring>
#include <ctime>
#include <mutex>
#include <thread>

#include "distributed/saddle/constraints.hpp"

namespace terrace::testing {
namespace {

using detail::Span;

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// Where each rank shows the others its arguments. All calls are collective here, transfers too.
struct Meeting {
  Meeting(int count, std::vector<RoundOfWork>* wanted)
      : values(count), sends(count), in_round(count), log(wanted) {}

  /// The last rank to arrive logs the work since the last meeting.
  void wait_for_all(bool ends_phase = false) {
    std::unique_lock lock(mutex);
    const std::int64_t round = rounds;
    if (++arrived < static_cast<int>(values.size()))
      return has_ended.wait(lock, [&] { return rounds != round; });
    if (log != nullptr && rounds % 2 == 0) log->push_back({in_round, ends_phase});
    arrived = 0;
    ++rounds;
    lock.unlock();
    has_ended.notify_all();
  }

  std::vector<const std::int64_t*> values;
  std::vector<Span<detail::Ranks::Message>> sends;
  std::vector<double> in_round;  ///< By rank: its processor seconds.
  std::vector<RoundOfWork>* log;
  // Polling would give a whole time slice away at each meeting, wherever other tests run beside it.
  std::mutex mutex;
  std::condition_variable has_ended;
  int arrived = 0;
  std::int64_t rounds = 0;
};

class ThreadRanks final : public detail::Ranks {
 public:
  ThreadRanks(int own, int count, Meeting& meeting) : Ranks(own, count), meeting_(meeting) {}

  void transfer(Span<Message> sends, Span<Message> receipts) override {
    meeting_.sends[own()] = sends;
    arrive();
    for (Message& receipt : receipts) {
      const Span<Message> offered = meeting_.sends[receipt.rank];
      const Message* sent =
          std::find_if(offered.begin(), offered.end(), [&](const Message& one) { return one.rank == own(); });
      if (sent == offered.end() || sent->bytes > receipt.bytes) std::abort();
      receipt.bytes = sent->bytes;
      if (sent->bytes > 0) std::memcpy(receipt.data, sent->data, sent->bytes);
    }
    leave();
  }

 private:
  void arrive(bool ends_phase = false) {
    meeting_.in_round[own()] = thread_seconds() - working_since_;
    meeting_.wait_for_all(ends_phase);
  }

  void leave() {
    meeting_.wait_for_all();
    working_since_ = thread_seconds();
  }

  // It must not allocate, so the ranks take turns in blocks.
  void combine(Span<std::int64_t> values, Combination how) override {
    std::array<std::int64_t, 4096> block;
    meeting_.values[own()] = values.data();
    for (std::ptrdiff_t first = 0; first < values.size(); first += block.size()) {
      const auto length = std::min<std::ptrdiff_t>(block.size(), values.size() - first);
      arrive();
      for (std::ptrdiff_t index = 0; index < length; ++index) block[index] = combined(first + index, how);
      leave();
      std::copy_n(block.begin(), length, values.begin() + first);
    }
  }

  [[nodiscard]] std::int64_t combined(std::ptrdiff_t index, Combination how) const {
    std::uint64_t sum = 0;
    std::int64_t largest = meeting_.values[0][index];
    for (int rank = 0; rank < (how == Combination::ExclusiveSum ? own() : count()); ++rank) {
      sum += meeting_.values[rank][index];
      largest = std::max(largest, meeting_.values[rank][index]);
    }
    return how == Combination::Largest ? largest : static_cast<std::int64_t>(sum);
  }

  void all_to_all(const std::int64_t* sent, std::int64_t* received) override {
    meeting_.values[own()] = sent;
    arrive(true);
    for (int rank = 0; rank < count(); ++rank) received[rank] = meeting_.values[rank][own()];
    leave();
  }

  Meeting& meeting_;
  double working_since_ = thread_seconds();
};

/// As the PETSc adapter does.
void add_rows(Span<const std::vector<Vertex>> stored, detail::PatternRows& rows) {
  Offset entries = 0;
  for (const std::vector<Vertex>& row : stored) entries += detail::count_of(row);
  rows.reserve(entries);
  for (const std::vector<Vertex>& row : stored) rows.add_row(row.data(), detail::count_of(row));
}

detail::Entries entries_of(const ValuedMatrix& matrix, Vertex first, Vertex end) {
  return [&matrix, first, end](const detail::EntryVisitor& visit) {
    for (Vertex row = first; row < end; ++row) {
      for (const auto& [column, value] : matrix.rows[row]) visit(row - first, column, value);
    }
  };
}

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
  Meeting meeting(count, pattern.log);
  SpreadRun run{std::vector<detail::DistributedOrder>(count), std::vector<int>(count, -1)};
  const auto work = [&](int rank) {
    ThreadRanks ranks(rank, count, meeting);
    const detail::DistributedMatrix own{
        first_row(rank + 1) - first_row(rank), pattern.block_size, [&](detail::PatternRows& rows) {
          add_rows({pattern.rows.data() + first_row(rank), pattern.rows.data() + first_row(rank + 1)}, rows);
        }};
    if (around) around(rank, true);
    try {
      run.orders[rank] = detail::distributed_level_nd(ranks, own, options, pattern.is_measured, limits);
      if (pattern.values != nullptr && run.orders[rank].reason_to_gather == nullptr) {
        const char* reason = detail::distributed_place_constraints(
            ranks, entries_of(*pattern.values, first_row(rank), first_row(rank + 1)),
            run.orders[rank].old_rows);
        if (rank == 0) run.reason_not_placed = reason;
      }
      ranks.check_for_failure();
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
