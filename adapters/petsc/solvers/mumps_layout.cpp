// The only file that knows what PETSc keeps private about MUMPS. PETSc has no call that sets MUMPS's perm_in,
// so we write it into the structure with which the factor's data begins.
#include "petsc/solvers/mumps_layout.hpp"

#include <petsc/private/matimpl.h>

// To admit another release, compare the structure below with its source and run the tests against it.
#if defined(PETSC_HAVE_MUMPS) && __has_include(<dmumps_c.h>) && PETSC_VERSION_RELEASE && \
    PETSC_VERSION_GE(3, 18, 0) && PETSC_VERSION_LT(3, 26, 0) && defined(PETSC_USE_REAL_DOUBLE)
#include <dmumps_c.h>
#ifdef PETSC_USE_COMPLEX
#include <zmumps_c.h>
#endif

namespace terrace::adapters {
namespace {

#if PETSC_VERSION_GE(3, 25, 0)
/// PETSc's stand-in for MUMPS's structure of any precision, as far as we need it.
struct Instance {
  struct Entries {
    MUMPS_INT8 count;
    std::array<void*, 3> arrays;
    PetscCount capacity;
  };
  PetscPrecision precision;
  void* inner;
  MUMPS_INT symmetry, host_works, job, communicator;
  std::array<void*, 2> controls;
  MUMPS_INT n, block_count;
  Entries central, distributed;
  std::array<MUMPS_INT*, 2> blocks;
  MUMPS_INT* perm_in;
};
#elif defined(PETSC_USE_COMPLEX)
using Instance = ZMUMPS_STRUC_C;
#else
using Instance = DMUMPS_STRUC_C;
#endif

/// Before 3.20, PETSc undoes a choice of ordering on one rank, except in its analysis for LU on AIJ.
constexpr bool kUndoesChoice = PETSC_VERSION_LT(3, 20, 0);
constexpr PetscInt kOrderingControl = 7;
constexpr PetscInt kGivenOrdering = 1;
constexpr PetscInt kAnalysisControl = 28;
constexpr PetscInt kSequentialAnalysis = 1;

Instance& instance_of(Mat factor) {
  return *static_cast<Instance*>(factor->data);
}

/// PETSc's own analysis of a tiny matrix, which shows where it puts things.
struct Probe {
  static constexpr std::array<Vertex, 3> kOrder{2, 0, 1};
  static constexpr PetscInt kSize = kOrder.size();
  Owned<Mat> matrix;
  Owned<Mat> factor;
  WatchedFactor* watched = nullptr;

  PetscErrorCode run(MatFactorType type) {
    Owned<IS> order;
    MatFactorInfo settings;
    PetscCall(MatFactorInfoInitialize(&settings));
    PetscCall(make_permutation_set(PETSC_COMM_SELF, std::vector(kOrder.begin(), kOrder.end()), order.place()));
    PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, kSize, kSize, 1, nullptr, matrix.place()));
    for (PetscInt row = 0; row < kSize; ++row) PetscCall(MatSetValue(matrix, row, row, 1, INSERT_VALUES));
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatGetFactor(matrix, MATSOLVERMUMPS, type, factor.place()));
    PetscCall(MatSetOptionsPrefix(factor, "terrace_probe_"));  // Keeps the user's options away.
    watched = Attached<WatchedFactor>::find<Mat>(factor);
    if (watched == nullptr) return kSuccess;
    return Analysis{{matrix, type}, factor, order, order, &settings, watched}.run();
  }

  [[nodiscard]] bool shows_the_order() const {
    const Instance& instance = instance_of(factor);
    const auto is_copy = [](Vertex given, MUMPS_INT kept) { return kept == given + 1; };
    return watched != nullptr && instance.job == 1 && instance.n == kSize && instance.perm_in != nullptr &&
           std::equal(kOrder.begin(), kOrder.end(), instance.perm_in, is_copy);
  }
};

/// The analyses differ only in whether they pass the order on, and in the operations that they leave.
PetscErrorCode analyse_as_lu_on_aij(const Analysis& analysis, const std::vector<Vertex>& new_of_old) {
  Probe general;
  Owned<IS> order;
  Mat factor = analysis.factor;
  PetscCall(general.run(MAT_FACTOR_LU));
  PetscCall(make_permutation_set(PETSC_COMM_SELF, new_of_old, order.place()));
  PetscCall(general.watched->own_general(factor, analysis.matrix, order, order, analysis.settings));
  analysis.watched->is_analysed = true;
  if (analysis.factor_type == MAT_FACTOR_LU) return kSuccess;
  Probe symmetric;
  PetscCall(symmetric.run(MAT_FACTOR_CHOLESKY));
  const auto& wanted = *static_cast<Mat>(symmetric.factor)->ops;
  factor->ops->lufactornumeric = nullptr;
  factor->ops->choleskyfactornumeric = wanted.choleskyfactornumeric;
  factor->ops->solvetranspose = wanted.solvetranspose;
  factor->ops->getinertia = wanted.getinertia;
  return kSuccess;
}

}  // namespace

PetscErrorCode check_mumps_layout(bool& is_known) {
  static std::optional<bool> verdict;  // A fact about the libraries, which outlasts PetscFinalize.
  if (!verdict) {
    std::array<PetscInt, 4> version{};
    PetscCall(PetscGetVersionNumber(version.data(), &version[1], &version[2], &version[3]));
    const bool is_as_built =
        version[0] == PETSC_VERSION_MAJOR && version[1] == PETSC_VERSION_MINOR && version[3] != 0;
    Probe probe;
    if (is_as_built) PetscCall(probe.run(MAT_FACTOR_LU));
    verdict = is_as_built && probe.shows_the_order();
  }
  is_known = *verdict;
  return kSuccess;
}

PetscErrorCode analyse_in_mumps(Analysis& analysis, const std::vector<Vertex>& new_of_old) {
  Mat factor = analysis.factor;
  PetscCall(MatMumpsSetIcntl(factor, kAnalysisControl, kSequentialAnalysis));
  if (kUndoesChoice && rank_count(ranks_of(factor)) == 1) return analyse_as_lu_on_aij(analysis, new_of_old);
  PetscCall(MatMumpsSetIcntl(factor, kOrderingControl, kGivenOrdering));
  if (own_rank(ranks_of(factor)) == 0) {
    MUMPS_INT*& places = instance_of(factor).perm_in;  // PETSc frees it with the factor.
    PetscCall(PetscMalloc1(new_of_old.size(), &places));
    std::transform(new_of_old.begin(), new_of_old.end(), places, [](Vertex place) { return place + 1; });
  }
  analysis.rows = analysis.columns = nullptr;
  return analysis.run();
}

}  // namespace terrace::adapters
#else
namespace terrace::adapters {

PetscErrorCode check_mumps_layout(bool& is_known) {
  is_known = false;
  return kSuccess;
}

PetscErrorCode analyse_in_mumps(Analysis& /*analysis*/, const std::vector<Vertex>& /*new_of_old*/) {
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_SUP, "Terrace: the layout of this PETSc's MUMPS factor is not known");
}

}  // namespace terrace::adapters
#endif
