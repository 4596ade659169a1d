#include "petsc/solvers/factors.hpp"

#include "petsc/local_ordering.hpp"
#include "petsc/solvers/diagonal_pivots.hpp"
#include "petsc/solvers/factor_calls.hpp"
#include "petsc/solvers/notices.hpp"
#include "petsc/solvers/preconditioners.hpp"
#include "petsc/solvers/safeguard.hpp"

namespace terrace::adapters {
namespace {

using Create = PetscErrorCode (*)(Mat, MatFactorType, Mat*);

struct Kind {
  const char* package;
  const char* matrix_type;
};

/// PETSc matches a matrix type by its beginning, so these also cover derived types such as seqaijperm.
constexpr std::array<Kind, 20> kKinds{{
    {MATSOLVERMUMPS, MATSEQAIJ},        {MATSOLVERMUMPS, MATMPIAIJ},    {MATSOLVERMUMPS, MATSEQBAIJ},
    {MATSOLVERMUMPS, MATMPIBAIJ},       {MATSOLVERMUMPS, MATSEQSBAIJ},  {MATSOLVERMUMPS, MATMPISBAIJ},
    {MATSOLVERMUMPS, MATSEQSELL},       {MATSOLVERMUMPS, MATNEST},      {MATSOLVERSUPERLU_DIST, MATSEQAIJ},
    {MATSOLVERSUPERLU_DIST, MATMPIAIJ}, {MATSOLVERCHOLMOD, MATSEQAIJ},  {MATSOLVERCHOLMOD, MATSEQSBAIJ},
    {MATSOLVERUMFPACK, MATSEQAIJ},      {MATSOLVERKLU, MATSEQAIJ},      {MATSOLVERPETSC, MATSEQAIJ},
    {MATSOLVERPETSC, MATSEQAIJPERM},    {MATSOLVERPETSC, MATSEQAIJCRL}, {MATSOLVERPETSC, MATSEQAIJMKL},
    {MATSOLVERPETSC, MATSEQBAIJ},       {MATSOLVERPETSC, MATSEQSBAIJ},
}};
constexpr std::array<MatFactorType, 4> kFactorTypes{MAT_FACTOR_LU, MAT_FACTOR_CHOLESKY, MAT_FACTOR_ILU,
                                                    MAT_FACTOR_ICC};

/// For a distributed matrix PETSc orders each diagonal block and makes a new index set of the results.
PetscErrorCode find_mark_on_blocks(Mat matrix, const char*& type) {
  Mat block = nullptr;
  PetscCall(MatGetDiagonalBlock(matrix, &block));
  const OrderMark* mark = Attached<OrderMark>::find(block);
  int index = -1;
  for (int known = 0; mark != nullptr && known < static_cast<int>(orderings().size()); ++known) {
    if (std::string_view(orderings()[known].name) == mark->type) index = known;
  }
  PetscCall(Attached<OrderMark>::remove(block));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &index, 1, MPI_INT, MPI_MAX, ranks_of(matrix)));
  if (index >= 0) type = orderings()[index].name;
  return kSuccess;
}

/// Leaves the type null unless a preconditioner names one of ours, or the given order is.
PetscErrorCode identify(Analysis& analysis) {
  const char* prefix = nullptr;
  PetscCall(MatGetOptionsPrefix(analysis.factor, &prefix));
  analysis.prefix = prefix == nullptr ? "" : prefix;
  analysis.audience = ranks_of(analysis.matrix);
  if (SolverInSight* solver = Attached<SolverInSight>::find(analysis.matrix)) {
    *solver->is_served = true;
    analysis.type = solver->type;
    analysis.audience = solver->audience;
  } else if (const OrderMark* mark = Attached<OrderMark>::find(analysis.rows)) {
    analysis.type = mark->type;
  } else if (analysis.rows != nullptr && type_has(analysis.matrix, MATMPIAIJ)) {
    PetscCall(find_mark_on_blocks(analysis.matrix, analysis.type));
  }
  return kSuccess;
}

PetscErrorCode say_if_out_of_reach(const Analysis& analysis) {
  bool is_enabled = false;
  PetscCall(read_whether_enabled(is_enabled));
  if (!is_enabled || !is_direct(analysis.factor_type) || is_in_watched_preconditioner()) return kSuccess;
  return say_no_effect(
      PETSC_COMM_WORLD, "-terrace_enable",
      "a solver was made before Terrace was switched on, or a matrix is factored without a PC");
}

PetscErrorCode analyse(Mat factor, Mat matrix, IS rows, IS columns, const MatFactorInfo* settings) {
  WatchedFactor* watched = Attached<WatchedFactor>::find(factor);
  if (watched == nullptr) SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_WRONGSTATE, "Terrace: this is no factor");
  Analysis analysis{{matrix, watched->factor_type, "", factor}, rows, columns, settings, watched};
  PetscCall(identify(analysis));
  if (analysis.type == nullptr) {
    PetscCall(say_if_out_of_reach(analysis));
    return analysis.run();
  }
  const ViewingPause pause;
  std::string obstacle;
  PetscCall(watched->route->find_obstacle(analysis, obstacle));
  if (obstacle.empty()) return analyse_with_safeguard(analysis, true);
  PetscCall(say_no_effect(analysis.audience, analysis.type, obstacle));
  // That obstacle is only a forecast, so our order stays in reserve.
  return obstacle == kNeedsRowExchanges ? analyse_with_safeguard(analysis, false) : analysis.run_without_us();
}

PetscErrorCode analyse_symmetric(Mat factor, Mat matrix, IS order, const MatFactorInfo* settings) {
  return analyse(factor, matrix, order, order, settings);
}

PetscErrorCode watch(Mat factor, MatFactorType factor_type, const Route* route) {
  WatchedFactor* watched = Attached<WatchedFactor>::find(factor);
  if (watched != nullptr) return kSuccess;  // The constructor that we wrap was ours already.
  PetscCall(Attached<WatchedFactor>::create(factor, watched));
  watched->route = route;
  watched->factor_type = factor_type;
  const FactorMethods methods = methods_of(factor, factor_type);
  if (is_symmetric(factor_type)) {
    if (methods.analyse_symmetric != nullptr)
      watched->own_symmetric = std::exchange(methods.analyse_symmetric, analyse_symmetric);
  } else if (methods.analyse_general != nullptr) {
    watched->own_general = std::exchange(methods.analyse_general, analyse);
  }
  return FactorCalls::record(factor);
}

/// PETSc's constructors take no context, so each kind needs a function of its own.
template <std::size_t kIndex>
struct Constructor {
  static inline std::array<Create, MAT_FACTOR_NUM_TYPES> own{};

  static PetscErrorCode create(Mat matrix, MatFactorType factor_type, Mat* factor) {
    PetscCall(own[factor_type](matrix, factor_type, factor));
    return *factor == nullptr ? kSuccess : watch(*factor, factor_type, find_route(kKinds[kIndex].package));
  }

  static PetscErrorCode install() {
    constexpr Kind kKind = kKinds[kIndex];
    for (const MatFactorType factor_type : kFactorTypes) {
      Create found = nullptr;
      PetscCall(MatSolverTypeGet(kKind.package, kKind.matrix_type, factor_type, nullptr, nullptr, &found));
      if (found == nullptr || found == create) continue;
      own[factor_type] = found;
      PetscCall(MatSolverTypeRegister(kKind.package, kKind.matrix_type, factor_type, create));
    }
    if constexpr (kIndex + 1 < kKinds.size()) PetscCall(Constructor<kIndex + 1>::install());
    return kSuccess;
  }
};

}  // namespace

PetscErrorCode watch_factors() {
  return Constructor<0>::install();
}

}  // namespace terrace::adapters
