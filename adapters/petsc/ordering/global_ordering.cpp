#include "petsc/ordering/global_ordering.hpp"

#include "base/symbolic/tree_depth.hpp"
#include "distributed/distributed_nd.hpp"
#include "distributed/saddle/constraints.hpp"
#include "petsc/ordering/mpi_ranks.hpp"
#include "petsc/ordering/stored_rows.hpp"
#include "pivoting/saddle/diagonal.hpp"
#include "terrace/petsc.h"

namespace terrace::adapters {
namespace {

constexpr int kRoot = 0;

/// Keeps the first message of a PETSc error instead of printing it or aborting.
PetscErrorCode record_error(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                            PetscErrorCode code, PetscErrorType /*type*/, const char* message,
                            void* failure) {
  Failure& first = *static_cast<Failure*>(failure);
  const auto kind = code == PETSC_ERR_MEM ? Failure::Kind::OutOfMemory : Failure::Kind::InvalidInput;
  if (!first) first = {kind, message == nullptr ? "" : message};
  return code;
}

void read_pattern(Mat matrix, detail::PatternRows& rows) {
  if (result_of<PetscBool>(MatHasOperation, matrix, MATOP_GETINFO) == PETSC_TRUE)
    rows.reserve(static_cast<Offset>(result_of<MatInfo>(MatGetInfo, matrix, MAT_LOCAL).nz_used));
  for_each_stored_row(matrix, false,
                      [&](PetscInt, PetscInt length, const PetscInt* columns, const PetscScalar*) {
                        rows.add_row(columns, length);
                      });
}

/// The rows of this rank count from 0, and the columns are global.
detail::Entries own_entries(Mat matrix) {
  return [=](const detail::EntryVisitor& visit) {
    Vertex row = 0;
    for_each_stored_row(matrix, true,
                        [&](PetscInt, PetscInt length, const PetscInt* columns, const PetscScalar* values) {
                          for (PetscInt entry = 0; entry < length; ++entry)
                            visit(row, static_cast<Vertex>(columns[entry]), signed_modulus(values[entry]));
                          ++row;
                        });
  };
}

/// Dissects a distributed matrix without gathering it, or else orders it on rank 0 and scatters the order.
/// Each step that can fail on one rank alone runs through together(), so that no rank is left waiting in a
/// collective call.
class GlobalOrdering {
 public:
  GlobalOrdering(Mat matrix, const GlobalRequest& wanted)
      : matrix_(matrix),
        wanted_(wanted),
        ranks_(ranks_of(matrix), result_of<int>(PetscObjectGetNewTag, as_object(matrix))) {}

  Owned<IS> run() {
    together([&] { check_arguments(); });
    readable_ = readable(matrix_);
    broadcast_plan();
    if (plan_.places_constraints && !plan_.has_last) together([&] { survey_diagonal(); });
    together([&] { dissect_across_ranks(); });
    together([&] { found_.reason_to_gather != nullptr ? order_gathered() : adapt_order(); });
    // ISCreateGeneral would allocate between its collective calls, where one rank alone could fail.
    PetscInt* indices = nullptr;
    const AtExit free_unless_given([&] { return PetscFree(indices); });
    together([&] { check(PetscMalloc1(found_.old_rows.size(), &indices)); });
    std::copy(found_.old_rows.begin(), found_.old_rows.end(), indices);
    Owned<IS> order;
    check(ISCreateGeneral(ranks_of(matrix_), own_rows_, std::exchange(indices, nullptr), PETSC_OWN_POINTER,
                          order.place()));
    check(ISSetPermutation(order));
    return order;
  }

 private:
  /// Runs `step`. If it fails on any rank, all ranks raise the error of the lowest rank that failed.
  template <class Step>
  void together(const Step& step) {
    Failure failure;
    int first_failed = ranks_.count();
    check(PetscPushErrorHandler(record_error, &failure));
    const Failure thrown = attempt([&] {
      try {
        step();
        ranks_.check_for_failure();
      } catch (const detail::OtherRankFailed& other) {
        first_failed = other.rank;
      }
    });
    check(PetscPopErrorHandler());
    if (!failure) failure = thrown;
    if (thrown) first_failed = ranks_.give_up();
    if (first_failed == ranks_.count()) return;
    check_mpi(MPI_Bcast(&failure, int{sizeof failure}, MPI_BYTE, first_failed, ranks_of(matrix_)));
    check(PetscError(PETSC_COMM_SELF, __LINE__, "together", __FILE__, code_of(failure), PETSC_ERROR_INITIAL,
                     "Terrace, on rank %d: %s", first_failed, failure.message.data()));
  }

  void check_arguments() {
    if (!wanted_.has_place_for_result) throw std::invalid_argument("the place for the result is null");
    if (result_of<PetscBool>(MatAssembled, matrix_) == PETSC_FALSE)
      throw std::invalid_argument("the matrix is not assembled");
    detail::checked_square(row_count(matrix_), result_of<PetscInt>(MatGetSize, matrix_, nullptr));
    ranks_.prepare();
    Request::register_event();
    request_.read_options(matrix_, wanted_.type, wanted_.solver);
    if (request_.is_mdf())
      throw std::invalid_argument(
          "mdf orders a matrix on one rank; name it for the ILU or ICC of each block, as in "
          "-sub_pc_factor_mat_ordering_type mdf");
  }

  /// The root's request decides, should the ranks have different ones.
  void broadcast_plan() {
    plan_ = from_root(ranks_of(matrix_),
                      Plan{request_.is_dissection(), request_.is_viewed(), !wanted_.last.empty(),
                           request_.places_constraints(), request_.reuses()});
    if (!plan_.has_last)
      check(MatGetBlockSize(type_has(matrix_, "sbaij") ? matrix_ : readable_, &block_size_));
    check(MatGetLocalSize(matrix_, &own_rows_, nullptr));
  }

  void survey_diagonal() {
    detail::MatrixRows rows = rows_of(readable_);
    rows.take_largest = [this, reduce = rows.take_largest](double* numbers, int count) {
      ranks_.check_for_failure();
      reduce(numbers, count);
    };
    diagonal_ = detail::survey_diagonal(rows);
  }

  void dissect_across_ranks() {
    if (ranks_.own() == kRoot) request_.set_last(wanted_.last);
    if (!plan_.is_dissection) found_.reason_to_gather = "only levelnd works across the ranks";
    if (plan_.reuses) found_.reason_to_gather = "its order is kept there for reuse";
    if (wanted_.block_sizes) found_.reason_to_gather = "the solver's blocks are not the matrix's";
    if (diagonal_.has_constraints() && type_has(matrix_, "baij"))
      found_.reason_to_gather = "its blocks with a weak diagonal are placed there";
    if (found_.reason_to_gather != nullptr) return;
    const detail::DistributedMatrix own{static_cast<Vertex>(own_rows_), static_cast<Weight>(block_size_),
                                        [&](detail::PatternRows& rows) { read_pattern(readable_, rows); }};
    request_.log([&](const Options& options) {
      found_ = detail::distributed_level_nd(ranks_, own, options, plan_.is_viewed);
    });
    if (ranks_.own() != kRoot || !plan_.is_viewed || found_.reason_to_gather != nullptr) return;
    request_.view(row_count(matrix_), found_.factor, found_.band);
    check(PetscPrintf(
        PETSC_COMM_SELF,
        "Terrace: cut across the ranks by level sets, into %d pieces of at most %.1f%% of the rows\n",
        found_.piece_count, 100 * found_.largest_share));
  }

  /// Fits an order that was found across the ranks to the solver.
  void adapt_order() {
    if (wanted_.most_depth > 0) {
      on_root(false, [&](const StoredRows& rows, Permutation& order) {
        order = detail::limit_depth(rows.graph(), order, wanted_.most_depth);
      });
    }
    if (!diagonal_.has_constraints()) return;
    const char* reason =
        detail::distributed_place_constraints(ranks_, own_entries(readable_), found_.old_rows);
    if (reason != nullptr) {
      on_root(true, [&](const StoredRows& rows, Permutation& order) {
        Graph graph = rows.graph();
        rows.place_constraints(false, graph, order);
      });
    }
    if (ranks_.own() != kRoot || !plan_.is_viewed) return;
    const std::string where =
        reason == nullptr ? "across the ranks" : std::string("on rank 0, because ") + reason;
    check(PetscPrintf(PETSC_COMM_SELF,
                      "Terrace: constraints then add to those figures; they were held back %s\n",
                      where.c_str()));
  }

  void order_gathered() {
    std::vector<Weight> block_sizes(own_rows_ / block_size_, static_cast<Weight>(block_size_));
    if (wanted_.block_sizes) block_sizes = *wanted_.block_sizes;
    ranks_.gather(block_sizes);
    on_root(diagonal_.may_need_placing(), [&](StoredRows& rows, Permutation& order) {
      order = order_on_root(std::move(rows), std::move(block_sizes));
    });
  }

  /// Gathers the matrix and the order so far, runs change(rows, order) on the root, and scatters the order.
  template <class Change>
  void on_root(bool with_values, const Change& change) {
    const detail::RowLayout layout(ranks_, static_cast<Vertex>(own_rows_));
    StoredRows rows(readable_, with_values);
    ranks_.gather(rows.lengths);
    ranks_.gather(rows.columns);
    if (with_values) ranks_.gather(rows.values);
    ranks_.gather(found_.old_rows);
    detail::Buckets<Vertex> shares{{}, std::vector<Offset>(ranks_.count() + 1)};
    if (ranks_.own() == kRoot) {
      Permutation order = Permutation::from_old_of_new(std::move(found_.old_rows));
      change(rows, order);
      shares.items.assign(order.old_of_new().begin(), order.old_of_new().end());
      for (int rank = 0; rank <= ranks_.count(); ++rank) shares.starts[rank] = layout.start(rank);
    }
    shares = ranks_.exchange(std::move(shares));
    found_.old_rows.assign(shares.items.begin(), shares.items.end());
  }

  Permutation order_on_root(StoredRows rows, std::vector<Weight> block_sizes) {
    Graph graph = rows.graph(std::move(block_sizes));
    if (!diagonal_.may_need_placing()) rows.columns = std::vector<Vertex>();
    Permutation order = request_.run(graph);
    if (wanted_.most_depth > 0) order = detail::limit_depth(graph, order, wanted_.most_depth);
    const bool keeps_blocks =
        type_has(matrix_, "baij") || wanted_.block_sizes || !diagonal_.has_constraints();
    if (diagonal_.may_need_placing()) rows.place_constraints(keeps_blocks, graph, order);
    request_.view(graph, order);
    if (plan_.is_viewed)
      check(
          PetscPrintf(PETSC_COMM_SELF, "Terrace: gathered on rank 0, because %s\n", found_.reason_to_gather));
    return order_of_rows(graph.weights(), order);
  }

  struct Plan {
    bool is_dissection;
    bool is_viewed;
    bool has_last;
    bool places_constraints;
    bool reuses;
  };

  Mat matrix_;
  Owned<Mat> readable_;
  const GlobalRequest& wanted_;
  MpiRanks ranks_;
  Request request_;
  Plan plan_{};
  PetscInt own_rows_ = 0;
  PetscInt block_size_ = 1;
  detail::DiagonalSurvey diagonal_;
  detail::DistributedOrder found_;
};

}  // namespace

Owned<IS> order_globally(Mat matrix, const GlobalRequest& request) {
  const auto pause = pause_viewing();
  return GlobalOrdering(matrix, request).run();
}

}  // namespace terrace::adapters

PetscErrorCode TerraceMatGetGlobalOrdering(Mat matrix, MatOrderingType type, IS* order) {
  if (matrix == nullptr) SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_NULL, "Terrace: the matrix is null");
  terrace::adapters::GlobalRequest request{type};
  request.has_place_for_result = order != nullptr;
  return terrace::adapters::with_error_code([&] { *order = order_globally(matrix, request).release(); });
}
