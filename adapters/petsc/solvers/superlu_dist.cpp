// SuperLU_DIST takes no order through PETSc, but keeps the natural one. So it factors P A P^T, and each solve
// is permuted on its way in and out.
#include "petsc/solvers/superlu_dist.hpp"

#include "petsc/global_ordering.hpp"
#include "petsc/solvers/diagonal_pivots.hpp"
#include "petsc/solvers/notices.hpp"
#include "petsc/solvers/superlu_dist_defaults.hpp"

namespace terrace::adapters {
namespace {

constexpr const char* kOrderOption = "mat_superlu_dist_colperm";
constexpr const char* kMatchingOption = "mat_superlu_dist_rowperm";
/// Its solve recurses down the elimination tree, and overflows a stack of 8 MB at some 11,000 supernodes.
constexpr Vertex kMostDepth = 2000;

struct Permuted {
  static constexpr const char* kName = "TerracePermuted";
  Owned<IS> order;
  Owned<VecScatter> scatter;  ///< Forward from the user's numbering to ours.
  Owned<Vec> right_side;
  Owned<Vec> solution;
  Factorization own_factor = nullptr;
  Solve own_solve = nullptr;
  Solve own_solve_transposed = nullptr;
  SolveColumns own_solve_columns = nullptr;
  SolveColumns own_solve_columns_transposed = nullptr;
  View own_view = nullptr;

  static Permuted& of(Mat factor) { return *Attached<Permuted>::find(factor); }

  /// SuperLU_DIST takes a copy, so the result need not be kept.
  PetscErrorCode permute(Mat matrix, Owned<Mat>& result) const {
    PetscCall(MatPermute(matrix, order, order, result.place()));
    PetscCall(MatPropagateSymmetryOptions(matrix, result));
    return MatSetErrorIfFailure(result, raises_on_failure(matrix) ? PETSC_TRUE : PETSC_FALSE);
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

PetscErrorCode factor_permuted(Mat factor, Mat matrix, const MatFactorInfo* settings) {
  const Permuted& state = Permuted::of(factor);
  Owned<Mat> permuted;
  PetscCall(state.permute(matrix, permuted));
  return state.own_factor(factor, permuted, settings);
}

template <Solve Permuted::*kOperation>
PetscErrorCode solve_permuted(Mat factor, Vec right_side, Vec solution) {
  const Permuted& state = Permuted::of(factor);
  PetscCall(state.move(right_side, state.right_side, SCATTER_FORWARD));
  PetscCall((state.*kOperation)(factor, state.right_side, state.solution));
  return state.move(state.solution, solution, SCATTER_REVERSE);
}

template <SolveColumns Permuted::*kOperation>
PetscErrorCode solve_columns_permuted(Mat factor, Mat right_sides, Mat solutions) {
  const Permuted& state = Permuted::of(factor);
  if (!type_has(right_sides, "dense"))
    return (state.*kOperation)(factor, right_sides, solutions);  // Refuses.
  const ViewingPause pause;
  Owned<Mat> given;
  Owned<Mat> found;
  PetscCall(MatDuplicate(right_sides, MAT_DO_NOT_COPY_VALUES, given.place()));
  PetscCall(MatDuplicate(solutions, MAT_DO_NOT_COPY_VALUES, found.place()));
  PetscCall(state.move(right_sides, given, SCATTER_FORWARD));
  PetscCall((state.*kOperation)(factor, given, found));
  return state.move(found, solutions, SCATTER_REVERSE);
}

/// PETSc shows SuperLU_DIST's parameters only for a factor that has its own solve.
PetscErrorCode view_as_unwrapped(Mat factor, PetscViewer viewer) {
  const Permuted& state = Permuted::of(factor);
  Solve& solve = methods_of(factor, MAT_FACTOR_LU).solve;
  const Solve wrapper = std::exchange(solve, state.own_solve);
  const PetscErrorCode code = state.own_view(factor, viewer);
  solve = wrapper;
  return code;
}

/// PETSc builds the solves that a factor lacks from those that it has.
void wrap_methods(const FactorMethods& methods, Permuted& state) {
  const auto wrap = [](auto& method, auto& own, auto wrapper) {
    if (method != nullptr && method != wrapper) own = std::exchange(method, wrapper);
  };
  wrap(methods.factor, state.own_factor, factor_permuted);
  wrap(methods.solve, state.own_solve, solve_permuted<&Permuted::own_solve>);
  wrap(methods.solve_transposed, state.own_solve_transposed, solve_permuted<&Permuted::own_solve_transposed>);
  wrap(methods.solve_columns, state.own_solve_columns, solve_columns_permuted<&Permuted::own_solve_columns>);
  wrap(methods.solve_columns_transposed, state.own_solve_columns_transposed,
       solve_columns_permuted<&Permuted::own_solve_columns_transposed>);
  wrap(methods.view, state.own_view, view_as_unwrapped);
}

/// SuperLU_DIST may move heavy entries to the diagonal before it factors, which would tear our order apart.
PetscErrorCode check_row_order(const Problem& problem, std::string& obstacle) {
  std::optional<std::string> matching;
  bool matches_rows = false;
  bool is_heaviest = true;
  PetscCall(read_option(problem, kMatchingOption, matching));
  if (matching) {
    matches_rows = *matching != "norowperm";
  } else {
    PetscCall(superlu_dist_matches_rows(matches_rows));
  }
  if (matches_rows) PetscCall(has_heaviest_diagonal(problem.matrix, is_heaviest));
  if (!is_heaviest) {
    obstacle = "SuperLU_DIST may exchange rows of this matrix, after which its own ordering is better; -" +
               (problem.prefix + std::string(kMatchingOption)) + " NOROWPERM keeps ours";
  }
  return kSuccess;
}

PetscErrorCode find_superlu_obstacle(const Problem& problem, std::string& obstacle) {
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

PetscErrorCode analyse_in_superlu(Analysis& analysis) {
  Permuted* state = Attached<Permuted>::find(analysis.factor);
  Owned<Mat> permuted;
  if (state == nullptr) PetscCall(Attached<Permuted>::create(analysis.factor, state));
  if (const std::string type = analysis.type; type == "gpsrcm" || type == "sloan")
    PetscCall(say_once(analysis.audience,
                       type + " gives a band, which SuperLU_DIST factors very slowly. Use levelnd for it"));
  GlobalRequest request{analysis.type, {analysis.prefix, false}};
  request.most_depth = kMostDepth;
  PetscCall(order_globally(analysis.matrix, request, state->order.place()));
  PetscCall(MatCreateVecs(analysis.matrix, state->solution.place(), state->right_side.place()));
  PetscCall(
      VecScatterCreate(state->solution, state->order, state->right_side, nullptr, state->scatter.place()));
  PetscCall(state->permute(analysis.matrix, permuted));
  analysis.matrix = permuted;
  analysis.rows = analysis.columns = nullptr;
  PetscCall(analysis.run_with({{kOrderOption, "NATURAL"}}));
  show_ordering(analysis.factor, true);
  wrap_methods(methods_of(analysis.factor, analysis.factor_type), *state);
  return kSuccess;
}

}  // namespace

const Route superlu_dist_route{MATSOLVERSUPERLU_DIST, true, false, Check::Residual, find_superlu_obstacle,
                               analyse_in_superlu};

}  // namespace terrace::adapters
