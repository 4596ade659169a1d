#include "petsc/global_ordering.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <string>

#include "petsc/objects.hpp"
#include "petsc/stored_rows.hpp"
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
  GlobalOrdering(Mat matrix, const GlobalRequest& wanted)
      : matrix_(matrix),
        wanted_(wanted),
        ranks_(ranks_of(matrix)),
        rank_(own_rank(ranks_)),
        rank_count_(rank_count(ranks_)) {}

  PetscErrorCode run(IS* order) {
    PetscCall(together([&] { return check_arguments(order); }));
    PetscCall(make_rows_readable());
    PetscCall(look_for_constraints());
    PetscCall(together([&] { return rows_.read(matrix_, has_constraints_); }));
    std::vector<Vertex> own_order;
    PetscCall(together([&] {
      own_order.resize(rows_.lengths.size());
      return kSuccess;
    }));
    PetscCall(gather(rows_.lengths, MPI_INT, row_shares_));
    PetscCall(gather(rows_.columns, MPI_INT, entry_shares_));
    if (has_constraints_) PetscCall(gather(rows_.values, MPIU_SCALAR, entry_shares_));
    PetscCall(together([&] { return rank_ == kRoot ? order_on_root() : kSuccess; }));
    PetscCallMPI(MPI_Scatterv(permutation_.old_of_new().data(), row_shares_.counts.data(),
                              row_shares_.starts.data(), MPI_INT, own_order.data(),
                              static_cast<int>(own_order.size()), MPI_INT, kRoot, ranks_));
    return make_permutation_set(ranks_, own_order, order);
  }

  [[nodiscard]] bool placed_constraints() const { return has_constraints_; }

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
    return request_.read_options(matrix_, wanted_.type, wanted_.customer);
  }

  /// A nested matrix gives no rows.
  PetscErrorCode make_rows_readable() {
    PetscBool is_readable = PETSC_FALSE;
    PetscCall(MatHasOperation(matrix_, MATOP_GET_ROW, &is_readable));
    if (is_readable == PETSC_TRUE) return kSuccess;
    PetscCall(MatConvert(matrix_, MATAIJ, MAT_INITIAL_MATRIX, converted_.place()));
    matrix_ = converted_;
    return kSuccess;
  }

  /// The root's options decide, should the ranks have different ones.
  PetscErrorCode look_for_constraints() {
    int is_wanted = static_cast<int>(request_.places_constraints() && wanted_.last.empty());
    PetscCallMPI(MPI_Bcast(&is_wanted, 1, MPI_INT, kRoot, ranks_));
    return is_wanted != 0 ? has_constraints(matrix_, has_constraints_) : kSuccess;
  }

  /// Leaves all ranks' `values`, in rank order, on the root alone.
  template <class Value>
  PetscErrorCode gather(std::vector<Value>& values, MPI_Datatype type, Shares& shares) {
    if (rank_count_ == 1) {
      shares.counts[0] = static_cast<int>(values.size());
      return kSuccess;
    }
    auto total = static_cast<std::int64_t>(values.size());
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPIU_INT64, MPI_SUM, ranks_));
    std::vector<Value> all;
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
    PetscCallMPI(MPI_Gatherv(values.data(), count, type, all.data(), shares.counts.data(),
                             shares.starts.data(), type, kRoot, ranks_));
    values = std::move(all);
    return kSuccess;
  }

  PetscErrorCode order_on_root() {
    PetscInt rows_in_block = 1;
    if (wanted_.last.empty()) PetscCall(MatGetBlockSize(matrix_, &rows_in_block));
    const auto block_size = static_cast<Weight>(rows_in_block);
    Graph graph = rows_.graph(block_size);
    if (!has_constraints_) rows_ = {};
    request_.set_last(wanted_.last);
    PetscCall(request_.run(graph, permutation_));
    if (has_constraints_) rows_.place_constraints(type_has(matrix_, "baij"), graph, permutation_);
    PetscCall(request_.view(graph, permutation_));
    permutation_ = order_of_rows(graph.weights(), permutation_);
    return kSuccess;
  }

  Mat matrix_;
  Owned<Mat> converted_;
  const GlobalRequest& wanted_;
  MPI_Comm ranks_;
  int rank_;
  int rank_count_;
  Request request_;
  bool has_constraints_ = false;
  StoredRows rows_;
  Shares row_shares_;
  Shares entry_shares_;
  Permutation permutation_;
};

}  // namespace

PetscErrorCode order_globally(Mat matrix, const GlobalRequest& request, IS* order, bool* were_placed) {
  GlobalOrdering ordering(matrix, request);
  PetscCall(ordering.run(order));
  if (were_placed != nullptr) *were_placed = ordering.placed_constraints();
  return kSuccess;
}

}  // namespace terrace::adapters

PetscErrorCode TerraceMatGetGlobalOrdering(Mat matrix, MatOrderingType type, IS* order) {
  PetscFunctionBeginUser;
  if (matrix == nullptr) SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_NULL, "Terrace: the matrix is null");
  PetscCall(terrace::adapters::order_globally(matrix, {type, {}, {}}, order));
  PetscFunctionReturn(terrace::adapters::kSuccess);
}
