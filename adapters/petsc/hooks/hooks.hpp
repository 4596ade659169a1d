// The functions that we put in the places of PETSc's own. docs/design.md shows how they call each other.
#pragma once

#include "petsc/packages/package.hpp"

namespace terrace::adapters {

// preconditioners.cpp

/// Within a solver, this name means levelnd. In a direct call of MatGetOrdering it gives the inverse of that
/// order, which is what MUMPS's LU wants.
constexpr const char* kInverseForMumps = "levelnd_mumps";

/// The state of one PCSetUp of a factorising preconditioner. PETSc does not call MatGetOrdering for a package
/// to which it cannot pass an order, so only the preconditioner knows which ordering the user named.
struct SetUp {
  const char* ordering = nullptr;  ///< Null unless it is one of ours.
  std::shared_ptr<_p_PC> preconditioner = {};
  Problem problem = {};
  const Package* package = nullptr;
  MPI_Comm notice_ranks = MPI_COMM_NULL;  ///< Rank 0 of this communicator prints the notices.
  bool starts_alone = false;              ///< See DefaultUse::AsFallback.
  bool has_asked = false;                 ///< MatGetOrdering or our symbolic factorisation was called.
};

/// The innermost set-up that is running on this thread. Null if there is none, or if its preconditioner was
/// made before the plugin was loaded.
inline thread_local SetUp* current_set_up = nullptr;

/// Registers our ordering types, and wraps the constructors of the factorising preconditioners.
void hook_preconditioners();

/// The name in our table of the ordering that PETSc knows as `type`; null if it is not ours.
const char* our_type(const char* type);

// default_use.cpp

enum class DefaultUse {
  Never,
  AsFallback,  ///< Our order would cost time, but the solver may fail without it.
  AtOnce,
};

/// What -terrace_enable means for a direct solver that names no ordering. `package` is null for one that we
/// do not know.
DefaultUse default_use(const Problem& problem, const Package* package, PC preconditioner);

// factors.cpp

/// Wraps the functions that MatGetFactor calls for the packages that we know.
void hook_factors();

/// The state that those wrappers have attached to a factor.
Factor& factor_of(Mat handle);

/// Installs our methods where the factor needs them or, if `by_ours` is false, restores the package's own. No
/// other function replaces a factor's methods.
void replace_methods(Factor& factor, bool by_ours);

/// Replaces the factor by a fresh one with the same address and settings, because no package can analyse the
/// same factor twice.
void recreate_factor(Factor& factor, Mat matrix);

// analysis.cpp

PetscErrorCode analyse_factor(Mat handle, Mat matrix, IS rows, IS columns, const MatFactorInfo* settings);
void analyse_under_our_order(Factor& factor, const Analysis& analysis);
void analyse_alone(Factor& factor, Mat matrix, const MatFactorInfo* settings);

/// Whether the factor has an error on any rank. Collective.
bool has_failed(const Factor& factor);

/// While the result lives, a failed factorisation raises no error, so that another method can still be tried.
[[nodiscard]] inline auto postpone_errors(Mat matrix) {
  const PetscBool raises = raises_on_failure(matrix) ? PETSC_TRUE : PETSC_FALSE;
  check(MatSetErrorIfFailure(matrix, PETSC_FALSE));
  return AtExit([=] { return MatSetErrorIfFailure(matrix, raises); });
}

// factorization.cpp

PetscErrorCode factor_and_check(Mat handle, Mat matrix, const MatFactorInfo* settings);

// solves.cpp

/// Solves for a vector or for the columns of a matrix, with what the factor needs: a permutation, refinement,
/// and a check of the residual.
void solve(Factor& factor, bool is_transposed, Vec right_side, Vec solution);
void solve(Factor& factor, bool is_transposed, Mat right_sides, Mat solutions);

detail::Numbers numbers_of(Vec vector);

// notices.cpp

/// Says `text` on standard error, once between PetscInitialize and PetscFinalize, from the first of `ranks`.
void say_once(MPI_Comm ranks, const std::string& text);

/// Uses say_once to say that the ordering `type` has no effect on a solver, and why.
void say_no_effect(MPI_Comm ranks, const char* type, const std::string& cause);

/// Arranges that PetscFinalize says so if an option names one of our types and no solver has read it.
void watch_for_unused_options();

/// Records that a factorisation was set up under `prefix`, and whether it named one of our types.
void note_factorization(const std::string& prefix, bool is_ours);

}  // namespace terrace::adapters
