#include "petsc/global_ordering.hpp"

#include <string>

#include "distributed/distributed_nd.hpp"
#include "distributed/shared_constraints.hpp"
#include "petsc/diagonal_survey.hpp"
#include "petsc/mpi_ranks.hpp"
#include "petsc/objects.hpp"
#include "symbolic/tree_depth.hpp"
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

/// For PETSc calls in code that reports by exceptions. record_error has the message.
void throw_on(PetscErrorCode code) {
  if (code != kSuccess) throw std::runtime_error("a PETSc call failed");
}

void read_pattern(const ReadableMatrix& matrix, detail::PatternRows& rows) {
  PetscBool knows_size = PETSC_FALSE;
  MatInfo size{};
  throw_on(MatHasOperation(matrix, MATOP_GETINFO, &knows_size));
  if (knows_size == PETSC_TRUE) throw_on(MatGetInfo(matrix, MAT_LOCAL, &size));
  rows.reserve(static_cast<Offset>(size.nz_used));
  throw_on(for_each_stored_row(
      matrix, false,
      [&](PetscInt length, const PetscInt* columns, const PetscScalar*) { rows.add_row(columns, length); }));
}

/// The rows of this rank count from 0.
detail::Entries own_entries(const ReadableMatrix& matrix) {
  return [&](const detail::EntryVisitor& visit) {
    Vertex row = 0;
    throw_on(for_each_stored_row(
        matrix, true, [&](PetscInt length, const PetscInt* columns, const PetscScalar* values) {
          for (PetscInt entry = 0; entry < length; ++entry)
            visit(row, static_cast<Vertex>(columns[entry]), signed_modulus(values[entry]));
          ++row;
        }));
  };
}

/// Dissects a matrix where it lies, or else orders it on one rank and deals the order out again. Whatever can
/// fail on one rank alone runs through together(), so that no rank is left waiting in a collective call.
class GlobalOrdering {
 public:
  GlobalOrdering(Mat matrix, const GlobalRequest& wanted, int tag)
      : matrix_(matrix), wanted_(wanted), ranks_(ranks_of(matrix), tag) {}

  PetscErrorCode run(IS* order) {
    PetscCall(together([&] { return check_arguments(order); }));
    PetscCall(readable_.open(matrix_));
    PetscCall(follow_root());
    if (plan_.places_constraints && !plan_.has_last) {
      DiagonalSurvey survey;
      PetscCall(together([&] { return survey.read(readable_); }));
      PetscCall(survey.finish(matrix_, diagonal_));
    }
    PetscCall(together([&] { return dissect_in_place(); }));
    PetscCall(
        together([&] { return found_.reason_to_gather != nullptr ? order_gathered() : adapt_order(); }));
    // PETSc's own allocation would come between its collective calls.
    PetscInt* indices = nullptr;
    const PetscErrorCode code = together([&] { return PetscMalloc1(found_.old_rows.size(), &indices); });
    if (code != kSuccess) static_cast<void>(PetscFree(indices));
    PetscCall(code);
    return adopt_as_permutation_set(ranks_of(matrix_), found_.old_rows, indices, order);
  }

 private:
  /// Runs `step` on this rank, then raises on every rank the failure of the lowest one that had any.
  template <class Step>
  PetscErrorCode together(const Step& step) {
    Failure failure;
    int first_failed = ranks_.count();
    PetscCall(PetscPushErrorHandler(record_error, &failure));
    const Failure thrown = attempt([&] {
      try {
        throw_on(step());
        ranks_.agree();
      } catch (const detail::OtherRankFailed& other) {
        first_failed = other.rank;
      }
    });
    PetscCall(PetscPopErrorHandler());
    if (!failure) failure = thrown;
    if (thrown) PetscCall(raise(attempt([&] { first_failed = ranks_.give_up(); })));
    if (first_failed == ranks_.count()) return kSuccess;
    PetscCallMPI(MPI_Bcast(&failure, int{sizeof failure}, MPI_BYTE, first_failed, ranks_of(matrix_)));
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
    ranks_.prepare();
    PetscCall(Request::register_event());
    return request_.read_options(matrix_, wanted_.type, wanted_.customer);
  }

  /// The root's request decides, should the ranks have different ones.
  PetscErrorCode follow_root() {
    plan_ = {request_.is_dissection(), request_.is_viewed(), !wanted_.last.empty(),
             request_.places_constraints(), request_.reuses()};
    PetscCallMPI(MPI_Bcast(&plan_, int{sizeof plan_}, MPI_BYTE, kRoot, ranks_of(matrix_)));
    if (!plan_.has_last) PetscCall(MatGetBlockSize(readable_, &block_size_));
    return MatGetLocalSize(matrix_, &own_rows_, nullptr);
  }

  PetscErrorCode dissect_in_place() {
    if (ranks_.own() == kRoot) request_.set_last(wanted_.last);
    if (!plan_.is_dissection) found_.reason_to_gather = "only levelnd works in place";
    if (plan_.reuses) found_.reason_to_gather = "its order is kept there for reuse";
    if (wanted_.block_sizes) found_.reason_to_gather = "the solver's blocks are not the matrix's";
    if (diagonal_.has_constraints() && type_has(matrix_, "baij"))
      found_.reason_to_gather = "its blocks with a weak diagonal are placed there";
    if (found_.reason_to_gather != nullptr) return kSuccess;
    const detail::DistributedMatrix own{static_cast<Vertex>(own_rows_), static_cast<Weight>(block_size_),
                                        [&](detail::PatternRows& rows) { read_pattern(readable_, rows); }};
    request_.log([&](const Options& options) {
      found_ = detail::distributed_level_nd(ranks_, own, options, plan_.is_viewed);
    });
    if (ranks_.own() != kRoot || !plan_.is_viewed || found_.reason_to_gather != nullptr) return kSuccess;
    PetscInt rows = 0;
    PetscCall(MatGetSize(matrix_, &rows, nullptr));
    PetscCall(request_.view(rows, found_.factor, found_.band));
    return PetscPrintf(PETSC_COMM_SELF,
                       "Terrace: cut in place by level sets, into %d pieces of at most %.1f%% of the rows\n",
                       found_.piece_count, 100 * found_.largest_share);
  }

  /// Fits an order that was found in place to the solver.
  PetscErrorCode adapt_order() {
    if (wanted_.most_depth > 0) {
      PetscCall(on_root(false, [&](const StoredRows& rows, Permutation& order) {
        order = detail::limit_depth(rows.graph(), order, wanted_.most_depth);
        return kSuccess;
      }));
    }
    if (!diagonal_.has_constraints()) return kSuccess;
    const char* reason = detail::place_constraints_in_place(ranks_, own_entries(readable_), found_.old_rows);
    if (reason != nullptr) {
      PetscCall(on_root(true, [&](const StoredRows& rows, Permutation& order) {
        Graph graph = rows.graph();
        rows.place_constraints(false, graph, order);
        return kSuccess;
      }));
    }
    if (ranks_.own() != kRoot || !plan_.is_viewed) return kSuccess;
    const std::string where = reason == nullptr ? "in place" : std::string("on rank 0, because ") + reason;
    return PetscPrintf(PETSC_COMM_SELF,
                       "Terrace: constraints then add to those figures; they were held back %s\n",
                       where.c_str());
  }

  PetscErrorCode order_gathered() {
    std::vector<Weight> block_sizes(own_rows_ / block_size_, static_cast<Weight>(block_size_));
    if (wanted_.block_sizes) block_sizes = *wanted_.block_sizes;
    ranks_.gather(block_sizes);
    return on_root(diagonal_.may_need_placing(), [&](StoredRows& rows, Permutation& order) {
      return order_on_root(std::move(rows), std::move(block_sizes), order);
    });
  }

  /// Gathers the matrix and the order so far, lets change(rows, order) run on the root, and deals the order
  /// out again.
  template <class Change>
  PetscErrorCode on_root(bool with_values, const Change& change) {
    const detail::RowLayout layout(ranks_, static_cast<Vertex>(own_rows_));
    StoredRows rows;
    PetscCall(rows.read(readable_, with_values));
    ranks_.gather(rows.lengths);
    ranks_.gather(rows.columns);
    if (with_values) ranks_.gather(rows.values);
    ranks_.gather(found_.old_rows);
    detail::Parcels<Vertex> shares{{}, std::vector<Offset>(ranks_.count() + 1)};
    if (ranks_.own() == kRoot) {
      Permutation order = Permutation::from_old_of_new(std::move(found_.old_rows));
      PetscCall(change(rows, order));
      shares.items.assign(order.old_of_new().begin(), order.old_of_new().end());
      for (int rank = 0; rank <= ranks_.count(); ++rank) shares.starts[rank] = layout.start(rank);
    }
    shares = ranks_.exchange(std::move(shares));
    found_.old_rows.assign(shares.items.begin(), shares.items.end());
    return kSuccess;
  }

  PetscErrorCode order_on_root(StoredRows rows, std::vector<Weight> block_sizes, Permutation& order) {
    Graph graph = rows.graph(std::move(block_sizes));
    if (!diagonal_.may_need_placing()) rows = {};
    PetscCall(request_.run(graph, order));
    if (wanted_.most_depth > 0) order = detail::limit_depth(graph, order, wanted_.most_depth);
    const bool keeps_blocks =
        type_has(matrix_, "baij") || wanted_.block_sizes || !diagonal_.has_constraints();
    if (diagonal_.may_need_placing()) rows.place_constraints(keeps_blocks, graph, order);
    PetscCall(request_.view(graph, order));
    order = order_of_rows(graph.weights(), order);
    if (!plan_.is_viewed) return kSuccess;
    return PetscPrintf(PETSC_COMM_SELF, "Terrace: gathered on rank 0, because %s\n", found_.reason_to_gather);
  }

  struct Plan {
    bool is_dissection;
    bool is_viewed;
    bool has_last;
    bool places_constraints;
    bool reuses;
  };

  Mat matrix_;
  ReadableMatrix readable_;
  const GlobalRequest& wanted_;
  MpiRanks ranks_;
  Request request_;
  Plan plan_{};
  PetscInt own_rows_ = 0;
  PetscInt block_size_ = 1;
  detail::DiagonalTally diagonal_;
  detail::DistributedOrder found_;
};

}  // namespace

PetscErrorCode order_globally(Mat matrix, const GlobalRequest& request, IS* order) {
  const ViewingPause pause;
  PetscMPIInt tag = 0;
  PetscCall(PetscObjectGetNewTag(as_object(matrix), &tag));
  return GlobalOrdering(matrix, request, tag).run(order);
}

}  // namespace terrace::adapters

PetscErrorCode TerraceMatGetGlobalOrdering(Mat matrix, MatOrderingType type, IS* order) {
  PetscFunctionBeginUser;
  if (matrix == nullptr) SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_NULL, "Terrace: the matrix is null");
  PetscCall(terrace::adapters::order_globally(matrix, {type}, order));
  PetscFunctionReturn(terrace::adapters::kSuccess);
}
