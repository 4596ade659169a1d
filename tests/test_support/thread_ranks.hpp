#pragma once

#include <functional>

#include "distributed/distributed_nd.hpp"
#include "test_support/saddle.hpp"

namespace terrace::testing {

/// Rows as a matrix stores them.
struct StoredPattern {
  std::vector<std::vector<Vertex>> rows;
  Weight block_size = 1;
  bool is_measured = true;               ///< Whether the figures of its order are wanted.
  const ValuedMatrix* values = nullptr;  ///< If there are any, its constraints are placed.

  explicit StoredPattern(const Graph& graph);
};

/// Processor seconds outside the calls of Ranks.
struct SpreadWork {
  double all = 0;
  double by_phases =
      0;  ///< The sum of the busiest rank's work from each exchange among all ranks to the next.
  double by_rounds = 0;  ///< The same from each round of messages to the next, as if each were a barrier.
};

/// What each of several threads, standing in for ranks, came away with.
struct SpreadRun {
  std::vector<detail::DistributedOrder> orders;
  std::vector<int> first_failed;  ///< -1 if none did.
  std::int64_t rounds = 0;        ///< Of messages or collective calls, on one rank.
  SpreadWork work = {};
  const char* reason_not_placed = nullptr;

  [[nodiscard]] Permutation permutation() const;
};

/// distributed_level_nd on as many ranks as there are `shares`, each of which gets rows in that proportion.
/// Each thread calls around(rank, true) before the call, and around(rank, false) after it.
SpreadRun order_on_ranks(const StoredPattern& pattern, const std::vector<int>& shares,
                         const Options& options = {}, const detail::DistributedLimits& limits = {0},
                         const std::function<void(int, bool)>& around = nullptr);

}  // namespace terrace::testing
