#include "petsc/ordering/mpi_ranks.hpp"

#include "petsc/objects.hpp"

namespace terrace::adapters {

MpiRanks::MpiRanks(MPI_Comm ranks, int tag, int longest_message)
    : Ranks(own_rank(ranks), rank_count(ranks)),
      ranks_(ranks),
      tag_(tag),
      longest_message_(longest_message) {}

void MpiRanks::prepare() {
  requests_.resize(2 * static_cast<std::size_t>(count()));
  statuses_.resize(requests_.size());
}

// A message is sent in parts of longest_message_ bytes. A shorter part ends it, and may be empty.
void MpiRanks::transfer(detail::Span<Message> sends, detail::Span<Message> receipts) {
  for (std::int64_t done = 0;; done += longest_message_) {
    const auto piece_of = [&](const Message& message) {
      return static_cast<int>(std::min<std::int64_t>(message.bytes - done, longest_message_));
    };
    int open = 0;
    for (const Message& receipt : receipts) {
      if (receipt.bytes < done) continue;
      check_mpi(MPI_Irecv(static_cast<char*>(receipt.data) + done, piece_of(receipt), MPI_BYTE, receipt.rank,
                          tag_, ranks_, &requests_[open++]));
    }
    for (const Message& send : sends) {
      if (send.bytes < done) continue;
      check_mpi(MPI_Isend(static_cast<char*>(send.data) + done, piece_of(send), MPI_BYTE, send.rank, tag_,
                          ranks_, &requests_[open++]));
    }
    if (open == 0) return;
    check_mpi(MPI_Waitall(open, requests_.data(), statuses_.data()));
    const MPI_Status* status = statuses_.data();
    for (Message& receipt : receipts) {
      if (receipt.bytes < done) continue;
      int bytes = 0;
      check_mpi(MPI_Get_count(status++, MPI_BYTE, &bytes));
      if (bytes < longest_message_) receipt.bytes = done + bytes;
    }
  }
}

void MpiRanks::combine(detail::Span<std::int64_t> values, Combination how) {
  if (count() > 1) {
    for (std::ptrdiff_t done = 0; done < values.size(); done += longest_message_) {
      std::int64_t* piece = values.data() + done;
      const auto length = static_cast<int>(std::min<std::ptrdiff_t>(values.size() - done, longest_message_));
      if (how == Combination::ExclusiveSum) {
        check_mpi(MPI_Exscan(MPI_IN_PLACE, piece, length, MPI_UNSIGNED_LONG_LONG, MPI_SUM, ranks_));
      } else if (how == Combination::Sum) {
        check_mpi(MPI_Allreduce(MPI_IN_PLACE, piece, length, MPI_UNSIGNED_LONG_LONG, MPI_SUM, ranks_));
      } else {
        check_mpi(MPI_Allreduce(MPI_IN_PLACE, piece, length, MPI_INT64_T, MPI_MAX, ranks_));
      }
    }
  }
  if (how == Combination::ExclusiveSum && own() == 0) std::fill(values.begin(), values.end(), 0);
}

void MpiRanks::all_to_all(const std::int64_t* sent, std::int64_t* received) {
  check_mpi(MPI_Alltoall(sent, 1, MPI_INT64_T, received, 1, MPI_INT64_T, ranks_));
}

}  // namespace terrace::adapters
