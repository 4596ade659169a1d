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
  MUMPS_INT* icntl;
  void* real_controls;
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

// The numbers of MUMPS's manual.
constexpr MUMPS_INT kStartJob = -1;
constexpr MUMPS_INT kAnalysisJob = 1;
constexpr int kOrderingControl = 7;
constexpr MUMPS_INT kGivenOrdering = 1;
constexpr int kAnalysisControl = 28;
constexpr MUMPS_INT kSequentialAnalysis = 1;

Instance& instance_of(Mat factor) {
  return *static_cast<Instance*>(factor->data);
}

/// PETSc's analysis for LU on one rank fills perm_in itself, so a tiny one shows whether we look in the right
/// place.
PetscErrorCode probe(bool& is_found) {
  const std::vector<Vertex> given{2, 0, 1};
  const auto size = static_cast<PetscInt>(given.size());
  Owned<Mat> matrix;
  Owned<Mat> factor;
  Owned<IS> order;
  MatFactorInfo settings;
  PetscCall(MatFactorInfoInitialize(&settings));
  PetscCall(make_permutation_set(PETSC_COMM_SELF, given, order.place()));
  PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, 1, nullptr, matrix.place()));
  for (PetscInt row = 0; row < size; ++row) PetscCall(MatSetValue(matrix, row, row, 1, INSERT_VALUES));
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatGetFactor(matrix, MATSOLVERMUMPS, MAT_FACTOR_LU, factor.place()));
  PetscCall(MatSetOptionsPrefix(factor, "terrace_probe_"));  // Keeps the user's options away.
  PetscCall(static_cast<Mat>(factor)->ops->lufactorsymbolic(factor, matrix, order, order, &settings));
  const Instance& instance = instance_of(factor);
  const auto is_copy = [](Vertex row, MUMPS_INT kept) { return kept == row + 1; };
  is_found = instance.job == kAnalysisJob && instance.n == size && instance.perm_in != nullptr &&
             std::equal(given.begin(), given.end(), instance.perm_in, is_copy);
  return kSuccess;
}

/// Starting MUMPS clears perm_in, and PETSc starts it, reads its options and analyses in one call. The only
/// thing of ours that can run in between is PETSc's hook for freeing memory, so for the length of that call
/// it hands the order over. If it never does, MUMPS simply uses its own.
class Handover {
 public:
  Handover(Instance& instance, MUMPS_INT* places)
      : instance_(instance), places_(places), own_free_(std::exchange(PetscTrFree, free_and_hand_over)) {
    current() = this;
  }
  Handover(const Handover&) = delete;
  Handover& operator=(const Handover&) = delete;
  ~Handover() {
    PetscTrFree = own_free_;
    if (instance_.perm_in != places_)
      static_cast<void>(PetscFree(places_));  // Else PETSc frees it with the factor.
  }

 private:
  static Handover*& current() {
    static Handover* handover = nullptr;
    return handover;
  }

  static PetscErrorCode free_and_hand_over(void* block, int line, const char* function, const char* file) {
    Instance& instance = current()->instance_;
    MUMPS_INT* controls = instance.icntl;
    if (instance.job == kStartJob && controls != nullptr) {
      instance.perm_in = current()->places_;
      controls[kOrderingControl - 1] = kGivenOrdering;
      controls[kAnalysisControl - 1] = kSequentialAnalysis;
    }
    return current()->own_free_(block, line, function, file);
  }

  Instance& instance_;
  MUMPS_INT* places_;
  decltype(PetscTrFree) own_free_;
};

}  // namespace

PetscErrorCode check_mumps_layout(bool& is_known) {
  static std::optional<bool> verdict;  // A fact about the libraries, which outlasts PetscFinalize.
  if (!verdict) {
    std::array<PetscInt, 4> version{};
    PetscCall(PetscGetVersionNumber(version.data(), &version[1], &version[2], &version[3]));
    const bool is_as_built =
        version[0] == PETSC_VERSION_MAJOR && version[1] == PETSC_VERSION_MINOR && version[3] != 0;
    bool is_found = false;
    if (is_as_built) PetscCall(probe(is_found));
    verdict = is_found;
  }
  is_known = *verdict;
  return kSuccess;
}

PetscErrorCode analyse_in_mumps(const Analysis& analysis, const std::vector<Vertex>& new_of_old,
                                bool& is_taken) {
  MUMPS_INT* places = nullptr;
  PetscCall(PetscMalloc1(new_of_old.size(), &places));
  std::transform(new_of_old.begin(), new_of_old.end(), places, [](Vertex place) { return place + 1; });
  const Handover handover(instance_of(analysis.factor), places);
  PetscCall(analysis.run());
  is_taken = instance_of(analysis.factor).icntl[kOrderingControl - 1] == kGivenOrdering;
  return kSuccess;
}

}  // namespace terrace::adapters
#else
namespace terrace::adapters {

PetscErrorCode check_mumps_layout(bool& is_known) {
  is_known = false;
  return kSuccess;
}

PetscErrorCode analyse_in_mumps(const Analysis& /*analysis*/, const std::vector<Vertex>& /*new_of_old*/,
                                bool& /*is_taken*/) {
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_SUP, "Terrace: the layout of this PETSc's MUMPS factor is not known");
}

}  // namespace terrace::adapters
#endif
