#include "petsc/solvers/preconditioners.hpp"

#include <cstring>

#include "petsc/internals.hpp"
#include "petsc/local_ordering.hpp"
#include "petsc/objects.hpp"
#include "petsc/solvers/mumps_handover.hpp"
#include "petsc/solvers/notices.hpp"

namespace terrace::adapters {
namespace {

using Method = PetscErrorCode (*)(PC);
using SetType = PetscErrorCode (*)(PC, MatOrderingType);

constexpr const char* kSetType = "PCFactorSetMatOrderingType_C";

struct PreconditionerKind {
  const char* name;
  MatFactorType factor_type;
};
constexpr std::array<PreconditionerKind, 5> kPreconditionerKinds{{{PCLU, MAT_FACTOR_LU},
                                                                  {PCCHOLESKY, MAT_FACTOR_CHOLESKY},
                                                                  {PCILU, MAT_FACTOR_ILU},
                                                                  {PCICC, MAT_FACTOR_ICC},
                                                                  {PCQR, MAT_FACTOR_QR}}};

/// PETSc's own methods of one preconditioner, and the ordering that it was given if that is ours.
struct Watch {
  static constexpr const char* kName = "TerraceWatch";
  Method own_set_up = nullptr;
  SetType own_set_type = nullptr;
  MatFactorType factor_type = MAT_FACTOR_NONE;
  const char* type = nullptr;
  bool names_an_ordering = false;
};

/// How many of the preconditioners that we watch are being set up.
int set_up_depth = 0;

PetscErrorCode set_type(PC preconditioner, MatOrderingType type) {
  Watch& watch = *Attached<Watch>::find(preconditioner);
  const char* ours = our_type(type);
  PetscCall(watch.own_set_type(preconditioner, type));
  watch.type = ours;
  watch.names_an_ordering = true;
  return kSuccess;
}

/// Without a name, PETSc takes its own factorisation where there is one, and else the first package's.
PetscErrorCode find_package(PC preconditioner, std::string& package) {
  MatSolverType name = nullptr;
  PetscBool in_place = PETSC_FALSE;
  PetscCall(PCFactorGetUseInPlace(preconditioner, &in_place));
  if (in_place == PETSC_FALSE) PetscCall(PCFactorGetMatSolverType(preconditioner, &name));
  if (in_place == PETSC_FALSE && name == nullptr) {
    Mat factor = nullptr;
    PetscCall(PCFactorSetUpMatSolverType(preconditioner));
    PetscCall(PCFactorGetMatrix(preconditioner, &factor));
    PetscCall(MatFactorGetSolverType(factor, &name));
  }
  return raise(attempt([&] { package = in_lower_case(name == nullptr ? MATSOLVERPETSC : name); }));
}

PetscErrorCode set_up_in_sight(PC preconditioner, const Watch& watch, const char* prefix) {
  Mat matrix = nullptr;
  PetscCall(PCGetOperators(preconditioner, nullptr, &matrix));
  std::string package;
  PetscCall(MatSetOptionsPrefixFactor(matrix, *prefix == '\0' ? nullptr : prefix));
  PetscCall(find_package(preconditioner, package));
  const char* type = watch.type;
  if (std::string_view(type) == kInverseForMumps) {
    bool is_known = false;
    if (package == MATSOLVERMUMPS) PetscCall(find_way_into_mumps(is_known));
    if (package == MATSOLVERMUMPS && !is_known) return watch.own_set_up(preconditioner);
    type = "levelnd";
  }
  // Every rank has such a solver under block Jacobi and its like.
  PetscInt depth = 0;
  PetscCall(PetscObjectGetTabLevel(as_object(preconditioner), &depth));
  const bool is_nested =
      depth > 0 || std::strstr(prefix, "sub_") != nullptr || std::strstr(prefix, "redundant_") != nullptr;
  MPI_Comm audience = is_nested ? PETSC_COMM_WORLD : ranks_of(preconditioner);
  bool is_served = false;
  SolverInSight* solver = nullptr;
  PetscCall(Attached<SolverInSight>::create(matrix, solver));
  *solver = {type,      prefix, package.c_str(), watch.factor_type, audience, as_object(preconditioner),
             &is_served};
  const PetscErrorCode code = watch.own_set_up(preconditioner);
  PetscCall(Attached<SolverInSight>::remove(matrix));
  PetscCall(code);
  if (is_served || was_set_up(preconditioner)) return kSuccess;
  return say_no_effect(audience, type, "PETSc passes no ordering to " + package + ", which uses its own");
}

/// Under -terrace_enable, a direct solver of a sparse matrix gets levelnd unless it names an ordering.
PetscErrorCode give_default(PC preconditioner, const Watch& watch) {
  if (!is_direct(watch.factor_type) || watch.names_an_ordering || was_set_up(preconditioner)) return kSuccess;
  bool is_enabled = false;
  Mat matrix = nullptr;
  PetscCall(read_whether_enabled(is_enabled));
  PetscCall(PCGetOperators(preconditioner, nullptr, &matrix));
  const bool is_sparse = type_has(matrix, "aij") || type_has(matrix, MATSELL) || type_has(matrix, MATNEST);
  return is_enabled && is_sparse ? set_type(preconditioner, "levelnd") : kSuccess;
}

PetscErrorCode set_up(PC preconditioner) {
  struct Depth {
    Depth() { ++set_up_depth; }
    ~Depth() { --set_up_depth; }
  } const depth;
  const Watch& watch = *Attached<Watch>::find(preconditioner);
  PetscCall(give_default(preconditioner, watch));
  const char* prefix = nullptr;
  PetscCall(PCGetOptionsPrefix(preconditioner, &prefix));
  if (prefix == nullptr) prefix = "";
  PetscCall(note_factorization(prefix, watch.type != nullptr));
  return watch.type == nullptr ? watch.own_set_up(preconditioner)
                               : set_up_in_sight(preconditioner, watch, prefix);
}

/// PETSc's constructors take no context, so each kind needs a function of its own.
template <std::size_t kIndex>
struct PreconditionerConstructor {
  static inline Method own = nullptr;

  static PetscErrorCode create(PC preconditioner) {
    PetscCall(Attached<Watch>::remove(preconditioner));
    PetscCall(own(preconditioner));
    Watch* watch = Attached<Watch>::find(preconditioner);
    if (watch != nullptr) return kSuccess;  // A second copy of this library is loaded.
    PetscCall(Attached<Watch>::create(preconditioner, watch));
    watch->factor_type = kPreconditionerKinds[kIndex].factor_type;
    PetscCall(PetscObjectQueryFunction(as_object(preconditioner), kSetType, &watch->own_set_type));
    if (watch->own_set_type == nullptr) return kSuccess;
    watch->own_set_up = std::exchange(set_up_method(preconditioner), set_up);
    return PetscObjectComposeFunction(as_object(preconditioner), kSetType, set_type);
  }

  static PetscErrorCode install() {
    Method found = nullptr;
    PetscCall(PetscFunctionListFind(PCList, kPreconditionerKinds[kIndex].name, &found));
    if (found != nullptr && found != create) {
      own = found;
      PetscCall(PCRegister(kPreconditionerKinds[kIndex].name, create));
    }
    if constexpr (kIndex + 1 < kPreconditionerKinds.size())
      PetscCall(PreconditionerConstructor<kIndex + 1>::install());
    return kSuccess;
  }
};

}  // namespace

bool is_in_watched_preconditioner() {
  return set_up_depth > 0;
}

PetscErrorCode watch_preconditioners() {
  PetscCall(PCInitializePackage());
  return PreconditionerConstructor<0>::install();
}

}  // namespace terrace::adapters
