#include "petsc/solvers/mumps.hpp"

#include "petsc/diagonal_survey.hpp"
#include "petsc/global_ordering.hpp"
#include "petsc/solvers/diagonal_pivots.hpp"
#include "petsc/solvers/factor_calls.hpp"
#include "petsc/solvers/mumps_handover.hpp"
#include "petsc/solvers/notices.hpp"

namespace terrace::adapters {
namespace {

constexpr const char* kNoWayIn =
    "no way into MUMPS was found in this build of PETSc, so MUMPS uses its own ordering";

/// A control as the user has set it: by an option, or else by a call.
struct Setting {
  std::optional<PetscInt> value;
  std::string source;

  PetscErrorCode read(const Problem& problem, MumpsControl control) {
    const std::string option = "mat_mumps_icntl_" + std::to_string(control);
    PetscInt given = 0;
    PetscBool is_given = PETSC_FALSE;
    PetscCall(PetscOptionsGetInt(nullptr, *problem.prefix == '\0' ? nullptr : problem.prefix,
                                 ("-" + option).c_str(), &given, &is_given));
    const FactorCalls* calls = Attached<FactorCalls>::find(problem.factor);
    if (is_given == PETSC_TRUE) {
      *this = {given, "-" + (problem.prefix + option)};
    } else if (calls != nullptr && calls->integer_controls.count(control) > 0) {
      *this = {calls->integer_controls.at(control), "the program's ICNTL(" + std::to_string(control) + ")"};
    }
    return kSuccess;
  }

  [[nodiscard]] bool is_between(PetscInt least, PetscInt most) const {
    return value && *value >= least && *value <= most;
  }
};

/// On one rank, MUMPS matches rows to columns before it orders, and for Cholesky keeps each pair together as
/// a 2 x 2 pivot. It does neither under a given order, and then has to postpone the bad pivots.
PetscErrorCode check_matching(const Problem& problem, std::string& obstacle) {
  Setting matching;
  Setting pairing;
  bool is_needed = false;
  PetscCall(matching.read(problem, Matching));
  if (is_symmetric(problem.factor_type)) PetscCall(pairing.read(problem, SymmetricStrategy));
  if (matching.is_between(1, 6) || pairing.is_between(2, 3)) {
    obstacle = (pairing.is_between(2, 3) ? pairing : matching).source +
               " asks for a matching, which MUMPS omits under a given order";
  } else if (matching.value != 0) {
    PetscCall(needs_row_exchanges(problem.matrix, is_needed));
  }
  if (is_needed) obstacle = kNeedsRowExchanges;
  return kSuccess;
}

PetscErrorCode find_mumps_obstacle(const Problem& problem, std::string& obstacle) {
  constexpr PetscInt kAutomaticOrdering = 7;
  constexpr PetscInt kParallelAnalysis = 2;
  bool has_way_in = false;
  Setting ordering;
  Setting analysis;
  PetscCall(find_way_into_mumps(has_way_in));
  PetscCall(ordering.read(problem, Ordering));
  PetscCall(analysis.read(problem, AnalysisKind));
  if (!has_way_in) {
    obstacle = kNoWayIn;
  } else if (ordering.value.value_or(kAutomaticOrdering) != kAutomaticOrdering) {
    obstacle = ordering.source + " chooses another ordering";
  } else if (analysis.value == kParallelAnalysis) {
    obstacle = analysis.source + " chooses another ordering";
  } else if (problem.factor != nullptr && rank_count(ranks_of(problem.matrix)) == 1) {
    PetscCall(check_matching(problem, obstacle));
  }
  return kSuccess;
}

/// MUMPS's room for postponed pivots is a share of the predicted factor, so it would shrink with the fill.
PetscErrorCode keep_room_for_pivoting([[maybe_unused]] const Analysis& analysis) {
#ifdef PETSC_HAVE_MUMPS
  constexpr PetscInt kWhole = 100;
  Setting chosen;
  detail::DiagonalTally diagonal;
  PetscInt spare = 0;
  PetscCall(chosen.read(analysis, SpareMemory));
  if (!chosen.value) PetscCall(tally_diagonal(analysis.matrix, diagonal));
  if (diagonal.is_strong()) return kSuccess;
  PetscCall(MatMumpsGetIcntl(analysis.factor, SpareMemory, &spare));
  PetscCall(FactorCalls::of(analysis.factor)
                .set_integer(analysis.factor, SpareMemory, spare + (kWhole + spare) / 2));
#endif
  return kSuccess;
}

/// MUMPS refuses an order that splits the blocks of its ICNTL(15): those of minus that size, or the matrix's
/// variable ones. Collective.
PetscErrorCode find_blocks(const Analysis& analysis, PetscInt rows,
                           std::optional<std::vector<Weight>>& block_sizes) {
  Setting format;
  PetscInt own_size = 1;
  PetscCall(format.read(analysis, BlockFormat));
  PetscCall(MatGetBlockSize(analysis.matrix, &own_size));
  if (const PetscInt size = -format.value.value_or(0); size > own_size && rows % size == 0) {
    const bool is_root = own_rank(ranks_of(analysis.matrix)) == 0;
    return raise(attempt([&] { block_sizes.emplace(is_root ? rows / size : 0, static_cast<Weight>(size)); }));
  }
  if (format.value != 1) return kSuccess;
  PetscInt count = 0;
  PetscInt own_rows = 0;
  const PetscInt* sizes = nullptr;
  PetscCall(MatGetVariableBlockSizes(analysis.matrix, &count, &sizes));
  PetscCall(MatGetLocalSize(analysis.matrix, &own_rows, nullptr));
  return raise(attempt([&] {
    block_sizes.emplace(count == 0 ? own_rows : 0, 1);
    for (PetscInt block = 0; block < count; ++block)
      block_sizes->push_back(static_cast<Weight>(sizes[block]));
  }));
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

PetscErrorCode analyse_in_mumps(Analysis& analysis) {
  PetscInt size = 0;
  PetscCall(MatGetSize(analysis.matrix, &size, nullptr));
  analysis.rows = analysis.columns = nullptr;
  // PETSc analyses a MUMPS factor only once.
  if (size == 0 || analysis.watched->is_analysed) return analysis.run();
  GlobalRequest request{analysis.type, {analysis.prefix, true}};
  if (const auto& schur_rows = FactorCalls::of(analysis.factor).schur_rows) {
    PetscCall(read_indices(*schur_rows, request.last));
  } else {
    PetscCall(find_blocks(analysis, size, request.block_sizes));
  }
  Owned<IS> order;
  std::vector<Vertex> places;
  PetscCall(order_globally(analysis.matrix, request, order.place()));
  PetscCall(gather_places(order, request.last, places));
  bool is_taken = false;
  PetscCall(analyse_in_mumps(analysis, std::move(places), is_taken));
  show_ordering(analysis.factor, is_taken);
  MatFactorError failure = MAT_FACTOR_NOERROR;
  PetscCall(MatFactorGetError(analysis.factor, &failure));
  if (failure != MAT_FACTOR_NOERROR) return kSuccess;  // The safeguard takes it from here.
  return is_taken ? keep_room_for_pivoting(analysis)
                  : say_no_effect(analysis.audience, analysis.type, kNoWayIn);
}

}  // namespace

const Route mumps_route{MATSOLVERMUMPS, false, false, Check::Status, find_mumps_obstacle, analyse_in_mumps};

}  // namespace terrace::adapters
