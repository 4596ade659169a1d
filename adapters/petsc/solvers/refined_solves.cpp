#include "petsc/solvers/refined_solves.hpp"

#include "petsc/internals.hpp"
#include "petsc/objects.hpp"

namespace terrace::adapters {
namespace {

struct RefinedSolves {
  static constexpr const char* kName = "TerraceRefinedSolves";
  Owned<Mat> matrix;
  Owned<Vec> residual;
  Owned<Vec> correction;
  Solve own = nullptr;
  Solve own_transposed = nullptr;
};

template <bool kIsTransposed>
PetscErrorCode solve_and_refine(Mat factor, Vec right_side, Vec solution) {
  RefinedSolves& state = *Attached<RefinedSolves>::find(factor);
  const Solve solve = kIsTransposed ? state.own_transposed : state.own;
  PetscCall(solve(factor, right_side, solution));
  PetscCall((kIsTransposed ? MatMultTranspose : MatMult)(state.matrix, solution, state.residual));
  PetscCall(VecAYPX(state.residual, -1, right_side));
  PetscCall(solve(factor, state.residual, state.correction));
  return VecAXPY(solution, 1, state.correction);
}

}  // namespace

PetscErrorCode refine_solves(Mat factor, MatFactorType type, Mat matrix) {
  const FactorMethods methods = methods_of(factor, type);
  if (methods.solve == solve_and_refine<false>) {
    // Some numeric phases leave the methods as they were.
    const RefinedSolves& earlier = *Attached<RefinedSolves>::find(factor);
    methods.solve = earlier.own;
    methods.solve_transposed = earlier.own_transposed;
  }
  RefinedSolves* state = nullptr;
  PetscCall(Attached<RefinedSolves>::create(factor, state));
  PetscCall(MatDuplicate(matrix, MAT_COPY_VALUES, state->matrix.place()));
  PetscCall(MatCreateVecs(matrix, state->correction.place(), state->residual.place()));
  state->own = std::exchange(methods.solve, solve_and_refine<false>);
  if (methods.solve_transposed != nullptr)
    state->own_transposed = std::exchange(methods.solve_transposed, solve_and_refine<true>);
  // PETSc then solves column by column.
  methods.solve_columns = methods.solve_columns_transposed = nullptr;
  return kSuccess;
}

}  // namespace terrace::adapters
