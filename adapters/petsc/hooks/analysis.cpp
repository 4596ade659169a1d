// The symbolic factorisation. It finds out whether our order is wanted, and whether the package can take it.
#include "petsc/hooks/hooks.hpp"

namespace terrace::adapters {
namespace {

/// Which of our orderings was used on a distributed matrix, or null. PETSc orders each diagonal block and
/// copies the results to a new index set, so our OrderMark is found only on the blocks.
const char* type_on_blocks(Mat matrix) {
  auto* block = result_of<Mat>(MatGetDiagonalBlock, matrix);
  const std::shared_ptr<OrderMark> mark = attached<OrderMark>(block);
  int index = mark ? static_cast<int>(&find_ordering(mark->type) - orderings().data()) : -1;
  check(PetscObjectCompose(as_object(block), OrderMark::kName, nullptr));
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &index, 1, MPI_INT, MPI_MAX, ranks_of(matrix)));
  return index < 0 ? nullptr : orderings()[index].name;
}

/// Sets factor.ordering if a preconditioner names one of our orderings or one of them made the given order.
/// Otherwise sets it to null.
void identify(Factor& factor, const Analysis& analysis) {
  const std::shared_ptr<OrderMark> mark = attached<OrderMark>(analysis.rows);
  factor.ordering = mark ? mark->type : nullptr;
  factor.notice_ranks = ranks_of(analysis.matrix);
  factor.is_fallback = false;
  if (SetUp* set_up = current_set_up; set_up != nullptr && set_up->problem.matrix == analysis.matrix) {
    set_up->has_asked = true;
    factor.ordering = set_up->ordering;
    factor.preconditioner = set_up->preconditioner;
    factor.notice_ranks = set_up->notice_ranks;
    factor.is_fallback = set_up->starts_alone;
  } else if (!mark && analysis.rows != nullptr && type_has(analysis.matrix, MATMPIAIJ)) {
    factor.ordering = type_on_blocks(analysis.matrix);
  }
  if (factor.ordering != nullptr && factor.package->takes_local_order && analysis.rows != nullptr &&
      !(mark && mark->is_matched))
    factor.moves_columns =
        result_of<PetscBool>(ISEqualUnsorted, analysis.rows, analysis.columns) == PETSC_FALSE;
  // PETSc's own preconditioners, such as BDDC, factor without a PC when they want a Schur complement. That
  // deserves no notice.
  const bool is_missed = factor.ordering == nullptr && current_set_up == nullptr && !factor.schur_rows;
  if (is_missed && is_direct(factor.type) && is_option_on(kEnableOption, false)) {
    say_once(PETSC_COMM_WORLD,
             "a factorisation keeps its own ordering, because a solver was made before Terrace was "
             "switched on, or a matrix is factored without a PC");
  }
}

void analyse(Factor& factor, const Analysis& analysis) {
  identify(factor, analysis);
  factor.matrix = {};
  factor.work = {};
  // Resets all other state of an earlier analysis.
  factor.analysis.is_done = std::exchange(factor.analysis, {}).is_done;
  if (factor.ordering == nullptr) return factor.analyse(analysis);
  const auto pause = pause_viewing();
  std::string obstacle = "the rows and the columns of this matrix are split differently among the ranks";
  if (result_of<PetscBool>(MatHasCongruentLayouts, analysis.matrix) == PETSC_TRUE)
    obstacle =
        factor.package->find_obstacle({analysis.matrix, factor.type, prefix_of(factor.handle), &factor});
  if (obstacle.empty() && !factor.is_fallback) {
    analyse_under_our_order(factor, analysis);
    if (!has_failed(factor)) return;
    obstacle = factor.package->name + std::string("'s analysis failed under it");
    recreate_factor(factor, analysis.matrix);
  }
  if (!factor.is_fallback) say_no_effect(factor.notice_ranks, factor.ordering, obstacle);
  analyse_alone(factor, analysis.matrix, analysis.settings);
  factor.analysis.starts_alone = obstacle.empty() || obstacle == kNeedsRowExchanges;
  if (!factor.analysis.starts_alone) factor.ordering = nullptr;
}

}  // namespace

bool has_failed(const Factor& factor) {
  int failure = result_of<MatFactorError>(MatFactorGetError, factor.handle);
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &failure, 1, MPI_INT, MPI_MAX, ranks_of(factor.handle)));
  return failure != MAT_FACTOR_NOERROR;
}

void analyse_under_our_order(Factor& factor, const Analysis& analysis) {
  const auto postponed = postpone_errors(analysis.matrix);
  if (const std::shared_ptr<OrderMark> mark = attached<OrderMark>(analysis.rows))
    factor.analysis.mark = *mark;
  factor.analysis.matrix = version_of(analysis.matrix);
  if (const std::string notice = factor.package->analyse(factor, analysis); !notice.empty())
    say_once(factor.notice_ranks, notice);
}

void analyse_alone(Factor& factor, Mat matrix, const MatFactorInfo* settings) {
  factor.analysis.is_alone = true;
  factor.package->analyse_alone(factor, {matrix, nullptr, nullptr, settings});
  show_ordering(factor.handle, false);
}

PetscErrorCode analyse_factor(Mat handle, Mat matrix, IS rows, IS columns, const MatFactorInfo* settings) {
  return with_error_code([&] {
    analyse(factor_of(handle), {matrix, rows, columns, settings});
    replace_methods(factor_of(handle), true);
  });
}

}  // namespace terrace::adapters
