#include "petsc/solvers/suitesparse.hpp"

#include "petsc/solvers/diagonal_pivots.hpp"

namespace terrace::adapters {
namespace {

PetscErrorCode find_no_obstacle(const Problem& /*problem*/, std::string& /*obstacle*/) {
  return kSuccess;
}

/// With more methods than one, CHOLMOD would also run its own, and perhaps prefer them.
PetscErrorCode analyse_with_cholmod(Analysis& analysis) {
  return analysis.run_with({{"mat_cholmod_nmethods", "1"}});
}

PetscErrorCode check_symmetric_strategy(Mat matrix, std::string& obstacle) {
  constexpr double kLeastSymmetry = 0.5;  // As in UMFPACK's own choice of strategy.
  double symmetry = 0;
  bool exchanges_rows = false;
  PetscCall(measure_symmetry(matrix, symmetry));
  PetscCall(needs_row_exchanges(matrix, exchanges_rows));
  if (symmetry < kLeastSymmetry)
    obstacle = "this pattern is so unsymmetric that UMFPACK's own ordering is better";
  if (exchanges_rows) obstacle = kNeedsRowExchanges;
  return kSuccess;
}

PetscErrorCode find_umfpack_obstacle(const Problem& problem, std::string& obstacle) {
  std::optional<std::string> strategy;
  PetscCall(read_option(problem, "mat_umfpack_strategy", strategy));
  if (!strategy) return check_symmetric_strategy(problem.matrix, obstacle);
  if (*strategy != "symmetric") obstacle = overruled_by(problem, "mat_umfpack_strategy");
  return kSuccess;
}

/// Under its other strategies, UMFPACK takes a given order only as a start.
PetscErrorCode analyse_with_umfpack(Analysis& analysis) {
  return analysis.run_with({{"mat_umfpack_strategy", "SYMMETRIC"}});
}

/// PETSc tells KLU that it has an order and then passes none, so KLU would run in natural order.
PetscErrorCode find_klu_obstacle(const Problem& /*problem*/, std::string& obstacle) {
  obstacle = "PETSc cannot pass an ordering to KLU, which uses its own";
  return kSuccess;
}

}  // namespace

const Route cholmod_route{MATSOLVERCHOLMOD,    true, true, Check::Residual, find_no_obstacle,
                          analyse_with_cholmod};
// Placed constraints let UMFPACK's pivots stay on the diagonal, where the order expects them.
const Route umfpack_route{MATSOLVERUMFPACK,    true, true, Check::Status, find_umfpack_obstacle,
                          analyse_with_umfpack};
const Route klu_route{MATSOLVERKLU, false, false, Check::Status, find_klu_obstacle, nullptr};

}  // namespace terrace::adapters
