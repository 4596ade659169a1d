#pragma once

#include <functional>

#include "distributed/distributed_nd.hpp"
#include "test_support/saddle.hpp"

namespace terrace::testing {

/// What lies between two calls of Ranks.
struct RoundOfWork {
  std::vector<double> seconds;  ///< Of the processor, by rank.
  bool ends_phase;              ///< An exchange among all ranks follows.
};

/// Rows as a matrix stores them.
struct StoredPattern {
  std::vector<std::vector<Vertex>> rows;
  Weight block_size = 1;
  bool is_measured = true;                  ///< Whether the figures of its order are wanted.
  const ValuedMatrix* values = nullptr;     ///< If there are any, its constraints are placed.
  std::vector<RoundOfWork>* log = nullptr;  ///< If there is one, it gets the rounds.

  explicit StoredPattern(const Graph& graph);
};

/// What each of several threads, standing in for ranks, came away with.
struct SpreadRun {
  std::vector<detail::DistributedOrder> orders;
  std::vector<int> first_failed;  ///< -1 if none did.
  std::int64_t rounds = 0;        ///< Of messages or collective calls, on one rank.
  const char* reason_not_placed = nullptr;

  [[nodiscard]] Permutation permutation() const;
};

/// distributed_level_nd on as many ranks as there are `shares`, each of which gets rows in that proportion.
/// Each thread calls around(rank, true) before the call, and around(rank, false) after it.
SpreadRun order_on_ranks(const StoredPattern& pattern, const std::vector<int>& shares,
                         const Options& options = {}, const detail::DistributedLimits& limits = {0},
                         const std::function<void(int, bool)>& around = nullptr);

}  // namespace terrace::testing
