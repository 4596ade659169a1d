// SuperLU_DIST takes no order through PETSc, but keeps the natural one. So it factors P A P^T, and each solve
// is permuted on its way in and out.
#include "petsc/solvers/superlu_dist.hpp"

#include <petsc/private/matimpl.h>

#include "petsc/global_ordering.hpp"
#include "petsc/solvers/diagonal_pivots.hpp"

namespace terrace::adapters {
namespace {

using Solve = PetscErrorCode (*)(Mat, Vec, Vec);
using SolveColumns = PetscErrorCode (*)(Mat, Mat, Mat);

constexpr const char* kOrderOption = "mat_superlu_dist_colperm";
constexpr const char* kMatchingOption = "mat_superlu_dist_rowperm";

struct Permuted {
  static constexpr const char* kName = "TerracePermuted";
  Owned<IS> order;
  Owned<VecScatter> scatter;  ///< Forward from the user's numbering to ours.
  Owned<Vec> right_side;
  Owned<Vec> solution;
  _MatOps own{};

  static Permuted& of(Mat factor) { return *Attached<Permuted>::find(factor); }

  /// SuperLU_DIST takes a copy, so the result need not be kept.
  PetscErrorCode permute(Mat matrix, Owned<Mat>& result) const {
    PetscCall(MatPermute(matrix, order, order, result.place()));
    PetscCall(MatPropagateSymmetryOptions(matrix, result));
    return MatSetErrorIfFailure(result, matrix->erroriffailure);
  }

  PetscErrorCode move(Vec from, Vec to, ScatterMode direction) const {
    PetscCall(VecScatterBegin(scatter, from, to, INSERT_VALUES, direction));
    return VecScatterEnd(scatter, from, to, INSERT_VALUES, direction);
  }

  PetscErrorCode move(Mat from, Mat to, ScatterMode direction) const {
    PetscInt columns = 0;
    PetscCall(MatGetSize(from, nullptr, &columns));
    for (PetscInt column = 0; column < columns; ++column) {
      Vec source = nullptr;
      Vec target = nullptr;
      PetscCall(MatDenseGetColumnVecRead(from, column, &source));
      PetscCall(MatDenseGetColumnVecWrite(to, column, &target));
      PetscCall(move(source, target, direction));
      PetscCall(MatDenseRestoreColumnVecWrite(to, column, &target));
      PetscCall(MatDenseRestoreColumnVecRead(from, column, &source));
    }
    return kSuccess;
  }
};

template <auto kOperation>
PetscErrorCode factor_permuted(Mat factor, Mat matrix, const MatFactorInfo* settings) {
  const Permuted& state = Permuted::of(factor);
  Owned<Mat> permuted;
  PetscCall(state.permute(matrix, permuted));
  return (state.own.*kOperation)(factor, permuted, settings);
}

template <Solve _MatOps::*kOperation>
PetscErrorCode solve_permuted(Mat factor, Vec right_side, Vec solution) {
  const Permuted& state = Permuted::of(factor);
  PetscCall(state.move(right_side, state.right_side, SCATTER_FORWARD));
  PetscCall((state.own.*kOperation)(factor, state.right_side, state.solution));
  return state.move(state.solution, solution, SCATTER_REVERSE);
}

template <SolveColumns _MatOps::*kOperation>
PetscErrorCode solve_columns_permuted(Mat factor, Mat right_sides, Mat solutions) {
  const Permuted& state = Permuted::of(factor);
  if (!type_has(right_sides, "dense"))
    return (state.own.*kOperation)(factor, right_sides, solutions);  // Refuses.
  Owned<Mat> given;
  Owned<Mat> found;
  PetscCall(MatDuplicate(right_sides, MAT_DO_NOT_COPY_VALUES, given.place()));
  PetscCall(MatDuplicate(solutions, MAT_DO_NOT_COPY_VALUES, found.place()));
  PetscCall(state.move(right_sides, given, SCATTER_FORWARD));
  PetscCall((state.own.*kOperation)(factor, given, found));
  return state.move(found, solutions, SCATTER_REVERSE);
}

/// PETSc builds the solves that a factor lacks from those that it has.
void wrap_operations(_MatOps& operations) {
  const auto wrap = [](auto& operation, auto wrapper) {
    if (operation != nullptr) operation = wrapper;
  };
  wrap(operations.lufactornumeric, factor_permuted<&_MatOps::lufactornumeric>);
  wrap(operations.choleskyfactornumeric, factor_permuted<&_MatOps::choleskyfactornumeric>);
  wrap(operations.solve, solve_permuted<&_MatOps::solve>);
  wrap(operations.solvetranspose, solve_permuted<&_MatOps::solvetranspose>);
  wrap(operations.matsolve, solve_columns_permuted<&_MatOps::matsolve>);
  wrap(operations.matsolvetranspose, solve_columns_permuted<&_MatOps::matsolvetranspose>);
}

/// SuperLU_DIST may move heavy entries to the diagonal before it factors, which would tear our order apart.
PetscErrorCode check_row_order(const Problem& problem, std::string& obstacle) {
  std::optional<std::string> matching;
  double tied_zeros = 0;
  bool is_heaviest = false;
  PetscCall(read_option(problem, kMatchingOption, matching));
  if (matching == "norowperm") return kSuccess;
  PetscCall(measure_tied_zeros(problem.matrix, tied_zeros));
  PetscCall(has_heaviest_diagonal(problem.matrix, is_heaviest));
  if (tied_zeros > 0 || !is_heaviest) {
    obstacle =
        std::string(
            "SuperLU_DIST may exchange rows of this matrix, after which its own ordering is better; -") +
        problem.prefix + kMatchingOption + " NOROWPERM keeps ours";
  }
  return kSuccess;
}

PetscErrorCode find_obstacle(const Problem& problem, std::string& obstacle) {
  std::optional<std::string> ordering;
  PetscBool is_parallel = PETSC_FALSE;
  PetscCall(read_option(problem, kOrderOption, ordering));
  PetscCall(
      PetscOptionsGetBool(nullptr, problem.prefix, "-mat_superlu_dist_parsymbfact", &is_parallel, nullptr));
  if (ordering && *ordering != "natural") {
    obstacle = overruled_by(problem, kOrderOption);
  } else if (is_parallel == PETSC_TRUE && rank_count(ranks_of(problem.matrix)) > 1) {
    obstacle = overruled_by(problem, "mat_superlu_dist_parsymbfact");
  } else {
    PetscCall(check_row_order(problem, obstacle));
  }
  return kSuccess;
}

PetscErrorCode analyse(Analysis& analysis) {
  Permuted* state = nullptr;
  Owned<Mat> permuted;
  bool were_placed = false;
  PetscCall(Attached<Permuted>::create(analysis.factor, state));
  PetscCall(order_globally(analysis.matrix, {analysis.type, {analysis.prefix, false}, {}},
                           state->order.place(), &were_placed));
  PetscCall(MatCreateVecs(analysis.matrix, state->solution.place(), state->right_side.place()));
  PetscCall(
      VecScatterCreate(state->solution, state->order, state->right_side, nullptr, state->scatter.place()));
  PetscCall(state->permute(analysis.matrix, permuted));
  analysis.matrix = permuted;
  analysis.rows = analysis.columns = nullptr;
  std::vector<std::pair<const char*, const char*>> options{{kOrderOption, "NATURAL"}};
  if (were_placed) options.emplace_back(kMatchingOption, "NOROWPERM");
  PetscCall(analysis.run_with(options));
  analysis.show_ordering(true);
  state->own = *analysis.factor->ops;
  wrap_operations(*analysis.factor->ops);
  return kSuccess;
}

}  // namespace

const Route superlu_dist_route{MATSOLVERSUPERLU_DIST, false, false, find_obstacle, analyse};

}  // namespace terrace::adapters
