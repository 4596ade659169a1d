#include "petsc/hooks/hooks.hpp"
#include "petsc/ordering/stored_rows.hpp"
#include "petsc/packages/mumps_handover.hpp"

namespace terrace::adapters {
namespace {

using PreconditionerMethod = PetscErrorCode (*)(PC);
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

/// All that we keep on a preconditioner.
struct Preconditioner {
  static constexpr const char* kName = "TerracePreconditioner";
  std::shared_ptr<_p_PC> handle;  ///< Frees nothing, but lets a factor see when the PC is gone.
  MatFactorType factor_type = MAT_FACTOR_NONE;
  PreconditionerMethod own_set_up = nullptr;
  SetType own_set_type = nullptr;
  const char* ordering = nullptr;  ///< Null unless it is one of ours.
  bool is_named = false;           ///< The user has named an ordering.
  bool is_in_set_up = false;
  bool starts_alone = false;
};

/// PETSc refuses to change the ordering type after the first set-up. If the old type came from
/// -terrace_enable, the user never chose it, so we allow the change.
PetscErrorCode set_type(PC handle, MatOrderingType type) {
  return with_error_code([&] {
    Preconditioner& state = *attached<Preconditioner>(handle);
    if (state.is_in_set_up) return check(state.own_set_type(handle, type));  // PETSc names its own default.
    const bool replaces_default = !state.is_named && state.ordering != nullptr && was_set_up(handle);
    const char* ordering = our_type(type);
    if (ordering != nullptr && std::string_view(ordering) == kMdf.name && is_direct(state.factor_type))
      return say_no_effect(PETSC_COMM_WORLD, ordering,
                           "it is for ILU and ICC; for a direct solver, use levelnd");
    if (replaces_default) mark_as_set_up(handle, false);
    const PetscErrorCode code = state.own_set_type(handle, type);
    if (replaces_default) mark_as_set_up(handle, true);
    check(code);
    state.ordering = ordering;
    state.is_named = true;
    state.starts_alone = false;
    check(PetscObjectCompose(as_object(handle), DefaultOrdering::kName, nullptr));
  });
}

bool is_in_place(PC handle) {
  return result_of<PetscBool>(PCFactorGetUseInPlace, handle) == PETSC_TRUE;
}

/// The name of the solver's package. If the user names none, PETSc takes its own factorisation where there is
/// one, and otherwise the first package that has one.
std::string package_of(PC handle, const Problem& problem) {
  check(MatSetOptionsPrefixFactor(problem.matrix, problem.prefix.empty() ? nullptr : problem.prefix.c_str()));
  if (is_in_place(handle)) return MATSOLVERPETSC;
  if (const auto* name = result_of<MatSolverType>(PCFactorGetMatSolverType, handle))
    return in_lower_case(name);
  check(PCFactorSetUpMatSolverType(handle));
  return in_lower_case(
      result_of<MatSolverType>(MatFactorGetSolverType, result_of<Mat>(PCFactorGetMatrix, handle)));
}

/// Under -terrace_enable, a direct solver of a sparse matrix gets levelnd where that can help, unless it
/// names an ordering.
void give_default(Preconditioner& state, const Problem& problem) {
  PC handle = state.handle.get();
  if (!is_direct(state.factor_type) || state.is_named || was_set_up(handle)) return;
  Mat matrix = problem.matrix;
  const bool is_sparse = type_has(matrix, "aij") || type_has(matrix, MATSELL) || type_has(matrix, MATNEST);
  DefaultUse use = DefaultUse::Never;
  if (is_sparse && is_option_on(kEnableOption, false))
    use = default_use(problem, find_package(package_of(handle, problem)), handle);
  // A factorisation in place bypasses our hooks, and leaves no matrix for a second attempt.
  state.starts_alone = use == DefaultUse::AsFallback && !is_in_place(handle);
  if (use == DefaultUse::Never && state.ordering == nullptr) return;
  state.ordering = use == DefaultUse::Never ? nullptr : "levelnd";
  check(state.own_set_type(handle, state.ordering));
  attach<DefaultOrdering>(handle);
}

void set_up(Preconditioner& state) {
  PC handle = state.handle.get();
  const Problem problem{result_of<Mat>(PCGetOperators, handle, nullptr), state.factor_type,
                        prefix_of(handle)};
  const std::string& prefix = problem.prefix;
  SetUp set_up;
  state.is_in_set_up = true;
  const AtExit leave([&, outer = std::exchange(current_set_up, &set_up)] {
    current_set_up = outer;
    state.is_in_set_up = false;
  });
  give_default(state, problem);
  note_factorization(prefix, state.ordering != nullptr);
  if (state.ordering == nullptr) return check(state.own_set_up(handle));

  const std::string package = package_of(handle, problem);
  const bool is_old_name = std::string_view(state.ordering) == kInverseForMumps;
  // PETSc then hands the inverse order to MUMPS by itself, where it can.
  if (is_old_name && package == MATSOLVERMUMPS && !find_handover_obstacle().empty())
    return check(state.own_set_up(handle));
  // PETSc never factors again once MUMPS has run out of memory, but the next matrix may need less.
  if (was_set_up(handle) && !is_in_place(handle)) {
    const std::shared_ptr<Factor> factor = attached<Factor>(result_of<Mat>(PCFactorGetMatrix, handle));
    if (factor && factor->ordering != nullptr && factor->analysis.has_failed)
      check(MatFactorClearError(factor->handle));
  }
  // Under block Jacobi and the like, every rank has its own nested solver, but only one should print notices.
  const bool is_nested = result_of<PetscInt>(PetscObjectGetTabLevel, as_object(handle)) > 0 ||
                         prefix.find("sub_") != std::string::npos ||
                         prefix.find("redundant_") != std::string::npos;
  set_up = {
      is_old_name ? "levelnd" : state.ordering,        state.handle,      problem, find_package(package),
      is_nested ? PETSC_COMM_WORLD : ranks_of(handle), state.starts_alone};
  check(state.own_set_up(handle));
  if (!set_up.has_asked && !set_up.starts_alone && !was_set_up(handle))
    say_no_effect(set_up.notice_ranks, set_up.ordering,
                  "PETSc passes no ordering to " + package + ", which uses its own");
}

/// The order for a solver that is being set up. If the analysis will not use it, the identity is returned.
IndexSets order_for(SetUp& set_up) {
  const auto& [ordering, preconditioner, problem, package, notice_ranks, starts_alone, has_asked] = set_up;
  set_up.has_asked = true;
  if (package == nullptr)
    return order_locally(problem.matrix, ordering, {problem.prefix, preconditioner.get()});
  if (starts_alone || !package->takes_local_order || !package->find_obstacle(problem).empty()) {
    const Permutation same = Permutation::identity(detail::checked_size(row_count(problem.matrix)));
    return {permutation_set(same.old_of_new()), permutation_set(same.old_of_new())};
  }
  SolverTraits traits = package->traits(problem, preconditioner.get());
  // A factorisation in place bypasses our hooks.
  if (is_in_place(preconditioner.get())) traits.matching = RowMatching::Never;
  return order_locally(problem.matrix, ordering, traits);
}

/// Returns the inverse of our order, because PETSc passes it to MUMPS as perm_in, which holds the new
/// position of each old row. It gets no OrderMark, or a factor would mistake it for the order itself.
IndexSets inverse_order(Mat matrix) {
  const auto order = Permutation::from_old_of_new(
      indices_of<Vertex>(order_locally(matrix, "levelnd", {{}, nullptr, true}).rows));
  const std::vector<Weight> block_sizes(order.size(), static_cast<Weight>(row_count(matrix) / order.size()));
  const std::vector<Vertex> inverse = order_of_rows(block_sizes, order).new_of_old();
  check(PetscObjectCompose(as_object(matrix), OrderMark::kName, nullptr));
  return {permutation_set(inverse), permutation_set(inverse)};
}

/// What MatGetOrdering calls.
PetscErrorCode get_ordering(Mat matrix, MatOrderingType type, IS* rows, IS* columns) {
  return with_error_code([&] {
    const auto pause = pause_viewing();
    IndexSets sets = current_set_up != nullptr && current_set_up->problem.matrix == matrix
                         ? order_for(*current_set_up)
                     : std::string_view(type) == kInverseForMumps ? inverse_order(matrix)
                                                                  : order_locally(matrix, type, {});
    *rows = sets.rows.release();
    *columns = sets.columns.release();
  });
}

/// PETSc's constructors take no context, so each kind needs a function of its own.
template <std::size_t kIndex>
struct PreconditionerConstructor {
  static constexpr PreconditionerKind kKind = kPreconditionerKinds[kIndex];
  static inline PreconditionerMethod own = nullptr;

  static PetscErrorCode create(PC handle) {
    return with_error_code([&] {
      check(own(handle));
      Preconditioner& state = attach<Preconditioner>(handle);
      state = {{handle, [](PC) {}}, kKind.factor_type};
      check(PetscObjectQueryFunction(as_object(handle), kSetType, &state.own_set_type));
      if (state.own_set_type == nullptr) return;
      check(PetscObjectComposeFunction(as_object(handle), kSetType, set_type));
      state.own_set_up = std::exchange(methods_of(handle).set_up, [](PC self) {
        return with_error_code([&] { set_up(*attached<Preconditioner>(self)); });
      });
    });
  }

  static void install() {
    check(PetscFunctionListFind(PCList, kKind.name, &own));
    if (own != nullptr) check(PCRegister(kKind.name, create));
    if constexpr (kIndex + 1 < kPreconditionerKinds.size()) PreconditionerConstructor<kIndex + 1>::install();
  }
};

}  // namespace

void hook_preconditioners() {
  for (const NamedOrdering& ordering : orderings()) check(MatOrderingRegister(ordering.name, get_ordering));
  for (const char* name : {kMdf.name, kInverseForMumps}) check(MatOrderingRegister(name, get_ordering));
  check(PCInitializePackage());
  PreconditionerConstructor<0>::install();
}

const char* our_type(const char* type) {
  const std::string_view name = type == nullptr ? "" : type;
  for (const NamedOrdering& ordering : orderings()) {
    if (name == ordering.name) return ordering.name;
  }
  if (name == kMdf.name) return kMdf.name;
  return name == kInverseForMumps ? kInverseForMumps : nullptr;
}

}  // namespace terrace::adapters
