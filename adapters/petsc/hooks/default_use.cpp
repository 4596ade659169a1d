// Under -terrace_enable, decides before any time is spent whether a solver gets our order.
#include "petsc/hooks/hooks.hpp"
#include "petsc/ordering/stored_rows.hpp"
#include "pivoting/saddle/diagonal.hpp"

namespace terrace::adapters {
namespace {

/// A search across ranks would cost a round of messages for each level, so there the size alone decides.
bool may_gain(Mat rows, const detail::BreakEven& least) {
  constexpr PetscInt kLeastDistributedRows = 10000;
  const PetscInt size = row_count(rows);
  if (size < least.rows) return false;
  if (rank_count(ranks_of(rows)) > 1) return size > kLeastDistributedRows;
  if (type_has(rows, MATSEQAIJ)) {
    const SequentialRows arrays(rows, false);
    return detail::may_break_even(least, detail::checked_size(size), arrays.offsets, arrays.columns);
  }
  const StoredRows copy(rows, false);
  return detail::may_break_even(least, copy.size(), copy.offsets().data(), copy.columns.data());
}

void view_decision(const Problem& problem, const detail::BreakEven& least, DefaultUse use) {
  const PetscInt rows = row_count(problem.matrix);
  const char* reason = rows < least.rows || rank_count(ranks_of(problem.matrix)) > 1
                           ? "the matrix is too small"
                           : "the factorisation has too few flops";
  const char* fallback = use == DefaultUse::AsFallback ? "; levelnd is used if that fails" : "";
  check(
      PetscPrintf(ranks_of(problem.matrix),
                  "Terrace: the solver keeps its own ordering for %lld rows, because %s to repay levelnd%s\n",
                  static_cast<long long>(rows), reason, fallback));
}

}  // namespace

DefaultUse default_use(const Problem& problem, const Package* package, PC preconditioner) {
  const PetscInt size = row_count(problem.matrix);
  if (size != result_of<PetscInt>(MatGetSize, problem.matrix, nullptr)) return DefaultUse::Never;
  Request request;
  request.read_options(problem.matrix, "levelnd", {problem.prefix, preconditioner});
  MPI_Comm ranks = ranks_of(problem.matrix);
  if (from_root(ranks, request.names_preset())) return DefaultUse::AtOnce;
  const auto pause = pause_viewing();
  const Owned<Mat> rows = readable(problem.matrix);
  const detail::BreakEven least =
      detail::break_even(package == nullptr ? detail::SolverOrdering::Supernodal : package->own_ordering,
                         size, from_root(ranks, request.factorizations()));
  if (may_gain(rows, least)) return DefaultUse::AtOnce;
  DefaultUse use = DefaultUse::Never;
  if (package != nullptr && result_of<PetscBool>(MatHasCongruentLayouts, problem.matrix) == PETSC_TRUE) {
    const detail::DiagonalSurvey diagonal = survey_diagonal(rows_of(rows));
    if (diagonal.has_weak_rows() || diagonal.may_need_placing()) use = DefaultUse::AsFallback;
  }
  if (request.is_viewed()) view_decision(problem, least, use);
  return use;
}

}  // namespace terrace::adapters
