#include "petsc/solvers/mumps.hpp"

#include "petsc/global_ordering.hpp"
#include "petsc/solvers/diagonal_pivots.hpp"
#include "petsc/solvers/mumps_layout.hpp"
#include "petsc/solvers/notices.hpp"
#include "petsc/stored_rows.hpp"

namespace terrace::adapters {
namespace {

constexpr const char* kUnverified =
    "the way into MUMPS is not verified for this build of PETSc, so MUMPS uses its own ordering";

/// On one rank, MUMPS matches rows to columns before it orders, and for Cholesky keeps each pair together as
/// a 2 x 2 pivot. It does neither under a given order, and then has to postpone the bad pivots.
PetscErrorCode check_pivots(const Problem& problem, std::string& obstacle) {
  PetscInt zeros = 0;
  double tied_zeros = 0;
  double weak = 0;
  PetscCall(count_zero_diagonals(problem.matrix, zeros));
  if (zeros > 0) PetscCall(measure_tied_zeros(problem.matrix, tied_zeros));
  if (zeros > 0 && is_symmetric(problem.factor_type)) PetscCall(measure_weak_pivots(problem.matrix, weak));
  if (tied_zeros + weak > kMostBadPivots) obstacle = kNeedsRowExchanges;
  return kSuccess;
}

/// MUMPS's room for postponed pivots is a share of the predicted factor, so it would shrink with the fill.
PetscErrorCode keep_room_for_pivoting([[maybe_unused]] const Analysis& analysis) {
#ifdef PETSC_HAVE_MUMPS
  constexpr PetscInt kSparePercentControl = 14;
  constexpr PetscInt kWhole = 100;
  PetscInt zeros = 0;
  PetscInt spare = 0;
  PetscCall(count_zero_diagonals(analysis.matrix, zeros));
  if (zeros == 0) return kSuccess;
  PetscCall(MatMumpsGetIcntl(analysis.factor, kSparePercentControl, &spare));
  PetscCall(MatMumpsSetIcntl(analysis.factor, kSparePercentControl, spare + (kWhole + spare) / 2));
#endif
  return kSuccess;
}

PetscErrorCode find_obstacle(const Problem& problem, std::string& obstacle) {
  bool is_known = false;
  std::optional<std::string> ordering;
  std::optional<std::string> analysis;
  PetscCall(check_mumps_layout(is_known));
  PetscCall(read_option(problem, "mat_mumps_icntl_7", ordering));
  PetscCall(read_option(problem, "mat_mumps_icntl_28", analysis));
  if (!is_known) {
    obstacle = kUnverified;
  } else if (ordering && *ordering != "7") {
    obstacle = overruled_by(problem, "mat_mumps_icntl_7");
  } else if (analysis == "2") {
    obstacle = overruled_by(problem, "mat_mumps_icntl_28");
  } else if (rank_count(ranks_of(problem.matrix)) == 1) {
    PetscCall(check_pivots(problem, obstacle));
  }
  return kSuccess;
}

/// On rank 0. MUMPS wants the rows of a Schur complement last, and in the order in which they were given.
PetscErrorCode gather_places(IS order, const std::vector<Vertex>& schur_rows, std::vector<Vertex>& places) {
  Owned<IS> whole;
  std::vector<Vertex> rows;
  PetscCall(ISAllGather(order, whole.place()));
  if (own_rank(ranks_of(order)) != 0) return kSuccess;
  PetscCall(read_indices(whole, rows));
  return raise(attempt([&] {
    if (schur_rows.size() <= rows.size())
      std::copy_backward(schur_rows.begin(), schur_rows.end(), rows.end());
    places = Permutation::from_old_of_new(std::move(rows)).new_of_old();
  }));
}

PetscErrorCode analyse(Analysis& analysis) {
  PetscInt size = 0;
  PetscCall(MatGetSize(analysis.matrix, &size, nullptr));
  analysis.rows = analysis.columns = nullptr;
  // PETSc analyses a MUMPS factor only once.
  if (size == 0 || analysis.watched->is_analysed) return analysis.run();
  const std::vector<Vertex>& schur_rows = analysis.watched->schur_rows;
  Owned<IS> order;
  std::vector<Vertex> places;
  PetscCall(
      order_globally(analysis.matrix, {analysis.type, {analysis.prefix, true}, schur_rows}, order.place()));
  PetscCall(gather_places(order, schur_rows, places));
  bool is_taken = false;
  PetscCall(analyse_in_mumps(analysis, places, is_taken));
  analysis.show_ordering(is_taken);
  if (!is_taken) return say_no_effect(analysis.audience, analysis.type, kUnverified);
  return keep_room_for_pivoting(analysis);
}

}  // namespace

const Route mumps_route{MATSOLVERMUMPS, true, false, find_obstacle, analyse};

}  // namespace terrace::adapters
