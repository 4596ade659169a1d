#include "petsc/ordering/global_ordering.hpp"
#include "petsc/ordering/stored_rows.hpp"
#include "petsc/packages/mumps_handover.hpp"
#include "pivoting/saddle/diagonal.hpp"

namespace terrace::adapters {
namespace {

/// A control as the user has set it, by an option or else by a call. MUMPS reads the controls on rank 0, so
/// programs may set them there alone. Collective.
struct Setting {
  std::optional<PetscInt> value;
  std::string source;

  Setting(const Problem& problem, MumpsControl control)
      : source("-" + problem.prefix + "mat_mumps_icntl_" + std::to_string(control)) {
    PetscInt given = 0;
    if (result_of<PetscBool>(PetscOptionsGetInt, nullptr, nullptr, source.c_str(), &given) == PETSC_TRUE) {
      value = given;
    } else if (problem.factor->integer_controls.count(control) > 0) {
      value = problem.factor->integer_controls.at(control);
      source = "the program's ICNTL(" + std::to_string(control) + ")";
    }
    value = from_root(ranks_of(problem.matrix), value);
  }

  [[nodiscard]] bool is_between(PetscInt least, PetscInt most) const {
    return value >= least && value <= most;
  }
};

/// On one rank, MUMPS matches rows to columns before it orders, and for Cholesky keeps each pair together as
/// a 2 x 2 pivot. It does neither under a given order, and then has to postpone the bad pivots.
std::string check_matching(const Problem& problem) {
  const std::string omitted = " asks for a matching, which MUMPS omits under a given order";
  const Setting matching(problem, Matching);
  const Setting pairing(problem, SymmetricStrategy);
  if (is_symmetric(problem.type) && pairing.is_between(2, 3)) return pairing.source + omitted;
  if (matching.is_between(1, 6)) return matching.source + omitted;
  return matching.value != 0 && needs_row_exchanges(rows_of(readable(problem.matrix))) ? kNeedsRowExchanges
                                                                                       : "";
}

/// MUMPS's spare memory for postponed pivots, ICNTL(14), is a percentage of the predicted factor. A smaller
/// factor would get less of it, so the percentage is raised if the diagonal is weak.
void keep_room_for_pivoting([[maybe_unused]] const Problem& problem) {
#ifdef PETSC_HAVE_MUMPS
  constexpr PetscInt kWhole = 100;
  if (Setting(problem, SpareMemory).value) return;
  const detail::DiagonalSurvey diagonal = survey_diagonal(rows_of(readable(problem.matrix)));
  if (diagonal.growth == 0 && !diagonal.may_need_placing()) return;
  const auto spare = result_of<PetscInt>(MatMumpsGetIcntl, problem.factor->handle, SpareMemory);
  check(problem.factor->own.set_integer(problem.factor->handle, SpareMemory, spare + (kWhole + spare) / 2));
#endif
}

/// MUMPS refuses an order that splits its blocks: those of size -ICNTL(15), or the matrix's variable ones.
std::optional<std::vector<Weight>> find_blocks(const Problem& problem) {
  const PetscInt format = Setting(problem, BlockFormat).value.value_or(0);
  const PetscInt rows = row_count(problem.matrix);
  if (-format > result_of<PetscInt>(MatGetBlockSize, problem.matrix) && rows % format == 0)
    return std::vector(own_rank(ranks_of(problem.matrix)) == 0 ? rows / -format : 0,
                       static_cast<Weight>(-format));
  if (format != 1) return {};
  PetscInt count = 0;
  PetscInt own_rows = 0;
  const auto* sizes = result_of<const PetscInt*>(MatGetVariableBlockSizes, problem.matrix, &count);
  check(MatGetLocalSize(problem.matrix, &own_rows, nullptr));
  return count == 0 ? std::vector<Weight>(own_rows, 1) : std::vector<Weight>(sizes, sizes + count);
}

/// Returns the new position of each row on rank 0, and nothing on other ranks. MUMPS wants the rows of a
/// Schur complement last, and in the order in which they were given.
std::vector<Vertex> gather_places(IS order, const std::vector<Vertex>& schur_rows) {
  Owned<IS> whole;
  check(ISAllGather(order, whole.place()));
  if (own_rank(ranks_of(order)) != 0) return {};
  auto rows = indices_of<Vertex>(whole);
  if (schur_rows.size() <= rows.size()) std::copy_backward(schur_rows.begin(), schur_rows.end(), rows.end());
  return Permutation::from_old_of_new(std::move(rows)).new_of_old();
}

struct Mumps final : Package {
  Mumps() : Package(MATSOLVERMUMPS, detail::SolverOrdering::Mumps, true, false) {}

  [[nodiscard]] std::string find_obstacle(const Problem& problem) const override {
    constexpr PetscInt kAutomaticOrdering = 7;
    constexpr PetscInt kParallelAnalysis = 2;
    if (std::string obstacle = find_handover_obstacle(); !obstacle.empty()) return obstacle;
    const Setting ordering(problem, Ordering);
    const Setting analysis(problem, AnalysisKind);
    if (ordering.value.value_or(kAutomaticOrdering) != kAutomaticOrdering)
      return ordering.source + " chooses another ordering";
    if (analysis.value == kParallelAnalysis) return analysis.source + " chooses another ordering";
    return rank_count(ranks_of(problem.matrix)) == 1 ? check_matching(problem) : "";
  }

  [[nodiscard]] SolverTraits traits(const Problem& problem, PC preconditioner) const override {
    return {problem.prefix, preconditioner, true};
  }

  std::string analyse(Factor& factor, Analysis analysis) const override {
    analysis.rows = analysis.columns = nullptr;
    // PETSc analyses a MUMPS factor only once.
    if (row_count(analysis.matrix) == 0 || factor.analysis.is_done) return Package::analyse(factor, analysis);
    const Problem problem{analysis.matrix, factor.type, prefix_of(factor.handle), &factor};
    GlobalRequest request{factor.ordering, traits(problem, factor.preconditioner.lock().get())};
    if (factor.schur_rows) request.last.assign(factor.schur_rows->begin(), factor.schur_rows->end());
    if (!from_root(ranks_of(analysis.matrix), factor.schur_rows.has_value()))
      request.block_sizes = find_blocks(problem);
    const bool is_taken = analyse_in_mumps(
        factor, analysis, gather_places(order_globally(analysis.matrix, request), request.last));
    show_ordering(factor.handle, is_taken);
    if (result_of<MatFactorError>(MatFactorGetError, factor.handle) != MAT_FACTOR_NOERROR) return {};
    if (is_taken) keep_room_for_pivoting(problem);
    return is_taken ? notice_of_band(factor.ordering, "MUMPS")
                    : factor.ordering + std::string(" has no effect: ") + kNoWayIntoMumps;
  }

#ifdef PETSC_HAVE_MUMPS
  [[nodiscard]] bool is_inexact(const Problem& problem, const MatFactorInfo& /*settings*/) const override {
    constexpr PetscInt kStaticPivoting = 4;  // In CNTL.
    Mat factor = problem.factor->handle;
    bool is_inexact = Setting(problem, RankRevealing).value > 0 ||
                      problem.option("pc_precision").value_or("double") != "double" ||
                      result_of<PetscReal>(MatMumpsGetCntl, factor, kStaticPivoting) >= 0;
    for (const MumpsControl control : {SchurComplement, NullPivots, NullSpace, InverseEntries,
                                       DiscardedFactors, EarlyElimination, LowRank})
      is_inexact = is_inexact || result_of<PetscInt>(MatMumpsGetIcntl, factor, control) != 0;
    return from_root(ranks_of(factor), is_inexact);
  }
#endif
};

}  // namespace

const Package& mumps_package() {
  static const Mumps package;
  return package;
}

}  // namespace terrace::adapters
