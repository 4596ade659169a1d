#include <algorithm>
#include <limits>
#include <numeric>
#include <string>

#include "petsc/request.hpp"
#include "terrace/petsc.h"

namespace terrace::adapters {
namespace {

constexpr int kRoot = 0;

/// Keeps the first message of a PETSc error instead of printing it or aborting.
PetscErrorCode record_error(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                            PetscErrorCode code, PetscErrorType /*type*/, const char* message,
                            void* failure) {
  Failure& first = *static_cast<Failure*>(failure);
  const std::string_view prefix = "Terrace: ";
  std::string_view text = message == nullptr ? "" : message;
  if (text.substr(0, prefix.size()) == prefix) text.remove_prefix(prefix.size());
  if (!first)
    first = {code == PETSC_ERR_MEM ? Failure::Kind::OutOfMemory : Failure::Kind::InvalidInput, text.data()};
  return code;
}

/// Gathers a pattern, orders it on one rank and deals the order out again. Whatever can fail on one rank
/// alone runs through together(), so that no rank is left waiting in a collective call.
class GlobalOrdering {
 public:
  GlobalOrdering(Mat matrix, const char* type)
      : matrix_(matrix), type_(type), ranks_(PetscObjectComm(reinterpret_cast<PetscObject>(matrix))) {}

  PetscErrorCode run(IS* order) {
    PetscCallMPI(MPI_Comm_rank(ranks_, &rank_));
    PetscCallMPI(MPI_Comm_size(ranks_, &rank_count_));
    PetscCall(together([&] { return check_arguments(order); }));
    PetscCall(together([&] { return read_own_rows(); }));
    PetscCall(gather(lengths_, row_shares_));
    PetscCall(gather(columns_, entry_shares_));
    PetscCall(together([&] { return rank_ == kRoot ? order_on_root() : kSuccess; }));
    PetscCallMPI(MPI_Scatterv(permutation_.old_of_new().data(), row_shares_.counts.data(),
                              row_shares_.starts.data(), MPI_INT32_T, own_order_.data(),
                              static_cast<int>(own_order_.size()), MPI_INT32_T, kRoot, ranks_));
    std::vector<PetscInt> indices;
    PetscCall(together([&] {
      indices.assign(own_order_.begin(), own_order_.end());
      return kSuccess;
    }));
    PetscCall(ISCreateGeneral(ranks_, static_cast<PetscInt>(indices.size()), indices.data(),
                              PETSC_COPY_VALUES, order));
    return ISSetPermutation(*order);
  }

 private:
  /// How a gathered array divides among the ranks.
  struct Shares {
    std::vector<int> counts;
    std::vector<int> starts;
  };

  /// Runs `step` on this rank, then raises on every rank the failure of the lowest one that had any.
  template <class Step>
  PetscErrorCode together(const Step& step) {
    Failure failure;
    PetscCall(PetscPushErrorHandler(record_error, &failure));
    PetscErrorCode code = kSuccess;
    const Failure thrown = attempt([&] { code = step(); });
    PetscCall(PetscPopErrorHandler());
    if (thrown) failure = thrown;
    if (code != kSuccess && !failure) failure = {Failure::Kind::Internal, "a PETSc call failed"};

    int first_failed = failure ? rank_ : rank_count_;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, ranks_));
    if (first_failed == rank_count_) return kSuccess;
    PetscCallMPI(MPI_Bcast(&failure, int{sizeof failure}, MPI_BYTE, first_failed, ranks_));
    SETERRQ(PETSC_COMM_SELF, code_of(failure), "Terrace, on rank %d: %s", first_failed,
            failure.message.data());
  }

  PetscErrorCode check_arguments(const IS* order) {
    if (order == nullptr) throw std::invalid_argument("the place for the result is null");
    find_ordering(type_ == nullptr ? "(null)" : type_);
    PetscBool assembled = PETSC_FALSE;
    PetscCall(MatAssembled(matrix_, &assembled));
    if (assembled == PETSC_FALSE) throw std::invalid_argument("the matrix is not assembled");
    PetscInt rows = 0;
    PetscInt columns = 0;
    PetscCall(MatGetSize(matrix_, &rows, &columns));
    detail::checked_square(rows, columns);
    for (Shares* shares : {&row_shares_, &entry_shares_})
      *shares = {std::vector<int>(rank_count_), std::vector<int>(rank_count_)};
    PetscCall(Request::register_event());
    return request_.read_options(matrix_);
  }

  PetscErrorCode read_own_rows() {
    PetscInt first = 0;
    PetscInt end = 0;
    PetscCall(MatGetOwnershipRange(matrix_, &first, &end));
    own_order_.resize(end - first);
    PetscCall(MatGetRowUpperTriangular(matrix_));  // SBAIJ stores no more, and other types ignore this.
    for (PetscInt row = first; row < end; ++row) {
      PetscInt length = 0;
      const PetscInt* columns = nullptr;
      PetscCall(MatGetRow(matrix_, row, &length, &columns, nullptr));
      const Failure failure = attempt([&] {
        lengths_.push_back(static_cast<Vertex>(length));
        for (PetscInt entry = 0; entry < length; ++entry)
          columns_.push_back(static_cast<Vertex>(columns[entry]));
      });
      PetscCall(MatRestoreRow(matrix_, row, &length, &columns, nullptr));
      PetscCall(raise(failure));
    }
    return MatRestoreRowUpperTriangular(matrix_);
  }

  /// Leaves all ranks' `values`, in rank order, on the root alone.
  PetscErrorCode gather(std::vector<Vertex>& values, Shares& shares) {
    auto total = static_cast<std::int64_t>(values.size());
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_INT64_T, MPI_SUM, ranks_));
    std::vector<Vertex> all;
    PetscCall(together([&] {
      if (total > std::numeric_limits<int>::max()) {
        throw std::length_error("the matrix has " + std::to_string(total) +
                                " entries; at most 2^31 - 1 can be gathered");
      }
      if (rank_ == kRoot) all.resize(total);
      return kSuccess;
    }));
    const auto count = static_cast<int>(values.size());
    PetscCallMPI(MPI_Gather(&count, 1, MPI_INT, shares.counts.data(), 1, MPI_INT, kRoot, ranks_));
    std::exclusive_scan(shares.counts.begin(), shares.counts.end(), shares.starts.begin(), 0);
    PetscCallMPI(MPI_Gatherv(values.data(), count, MPI_INT32_T, all.data(), shares.counts.data(),
                             shares.starts.data(), MPI_INT32_T, kRoot, ranks_));
    values = std::move(all);
    return kSuccess;
  }

  PetscErrorCode order_on_root() {
    std::vector<Vertex> offsets(lengths_.size() + 1);
    std::partial_sum(lengths_.begin(), lengths_.end(), offsets.begin() + 1);
    const Graph graph =
        Graph::from_pattern(static_cast<std::int64_t>(lengths_.size()), offsets.data(), columns_.data());
    columns_ = std::vector<Vertex>();
    offsets = std::vector<Vertex>();
    lengths_ = std::vector<Vertex>();
    return request_.run(type_, graph, permutation_);
  }

  Mat matrix_;
  const char* type_;
  MPI_Comm ranks_;
  int rank_ = 0;
  int rank_count_ = 1;
  Request request_;
  std::vector<Vertex> lengths_;
  std::vector<Vertex> columns_;
  Shares row_shares_;
  Shares entry_shares_;
  Permutation permutation_;
  std::vector<Vertex> own_order_;
};

}  // namespace
}  // namespace terrace::adapters

PetscErrorCode TerraceMatGetGlobalOrdering(Mat matrix, MatOrderingType type, IS* order) {
  PetscFunctionBeginUser;
  if (matrix == nullptr) SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_NULL, "Terrace: the matrix is null");
  PetscCall(terrace::adapters::GlobalOrdering(matrix, type).run(order));
  PetscFunctionReturn(terrace::adapters::kSuccess);
}
