#pragma once

#include <petscsys.h>

#include "distributed/graph/ranks.hpp"

namespace terrace::adapters {

/// Implements detail::Ranks on an MPI communicator. PetscSF would do the same exchanges, but it allocates
/// between its messages, so one rank that ran out of memory would leave the others waiting.
class MpiRanks final : public detail::Ranks {
 public:
  /// MPI counts in int, so longer messages go in pieces.
  static constexpr int kLongestMessage = 1 << 30;

  MpiRanks(MPI_Comm ranks, int tag, int longest_message = kLongestMessage);

  /// Makes room for transfers. Unlike the constructor, it can fail.
  void prepare();

  void transfer(detail::Span<Message> sends, detail::Span<Message> receipts) override;

 private:
  void combine(detail::Span<std::int64_t> values, Combination how) override;
  void all_to_all(const std::int64_t* sent, std::int64_t* received) override;

  MPI_Comm ranks_;
  int tag_;
  int longest_message_;
  std::vector<MPI_Request> requests_;
  std::vector<MPI_Status> statuses_;
};

}  // namespace terrace::adapters
