// The functions that we put in the places of PETSc's own. docs/design.md shows how they call each other.
#pragma once

#include "petsc/packages/package.hpp"

namespace terrace::adapters {

// preconditioners.cpp

/// A solver takes this name for levelnd. Outside one, it gives the inverse order, which MUMPS's LU wants.
constexpr const char* kInverseForMumps = "levelnd_mumps";

/// One of PETSc's factorising preconditioners, while it is being set up. PETSc asks for no ordering where it
/// cannot pass one on, so only the preconditioner knows which one the user named.
struct SetUp {
  const char* ordering = nullptr;  ///< Null unless it is one of ours.
  std::shared_ptr<_p_PC> preconditioner = {};
  Problem problem = {};
  const Package* package = nullptr;
  MPI_Comm notice_ranks = MPI_COMM_NULL;  ///< The ranks whose first one prints the notices.
  bool starts_alone = false;              ///< See DefaultUse::AsFallback.
  bool has_asked = false;                 ///< It has asked for the order, or its factor has.
};

/// The innermost on this thread. Null outside of any, and in one that was made before we were loaded.
inline thread_local SetUp* current_set_up = nullptr;

/// Registers our ordering types, and puts our constructors in front of those of the preconditioners.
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

/// Puts our constructors in front of those of the packages that we know.
void hook_factors();

/// Our state of a factor that one of those has made.
Factor& factor_of(Mat handle);

/// The one place that replaces a factor's methods: by ours where they are needed, or else by its own again.
void replace_methods(Factor& factor, bool by_ours);

/// Empties the factor, at the same address and with the same settings, because no package analyses twice.
void renew(Factor& factor, Mat matrix);

// analysis.cpp

PetscErrorCode analyse_factor(Mat handle, Mat matrix, IS rows, IS columns, const MatFactorInfo* settings);
void analyse_under_our_order(Factor& factor, const Analysis& analysis);
void analyse_alone(Factor& factor, Mat matrix, const MatFactorInfo* settings);

/// On any rank.
bool has_failed(const Factor& factor);

/// Holds back the error that a failure would raise, until nothing is left to try.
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

/// Says in that way that the ordering `type` has no effect on a solver, and why.
void say_no_effect(MPI_Comm ranks, const char* type, const std::string& cause);

/// Arranges that PetscFinalize says so if an option names one of our types and no solver has read it.
void watch_for_unused_options();

/// Records that a factorisation was set up under `prefix`, and whether it named one of our types.
void note_factorization(const std::string& prefix, bool is_ours);

}  // namespace terrace::adapters
