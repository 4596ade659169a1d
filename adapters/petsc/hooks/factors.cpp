#include "petsc/hooks/hooks.hpp"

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

PetscErrorCode analyse_symmetric(Mat handle, Mat matrix, IS order, const MatFactorInfo* settings) {
  return analyse_factor(handle, matrix, order, order, settings);
}

template <bool kIsTransposed, class Sides>
PetscErrorCode solve_method(Mat handle, Sides right_sides, Sides solutions) {
  return with_error_code([&] { solve(factor_of(handle), kIsTransposed, right_sides, solutions); });
}

/// PETSc shows a package's parameters only if the factor has the package's own solve method.
PetscErrorCode view_method(Mat handle, PetscViewer viewer) {
  return with_error_code([&] {
    Factor& factor = factor_of(handle);
    replace_methods(factor, false);
    const AtExit restore([&] { replace_methods(factor, true); });
    check(factor.own.view(handle, viewer));
  });
}

PetscErrorCode set_integer(Mat handle, PetscInt number, PetscInt value) {
  return with_error_code([&] {
    check(factor_of(handle).own.set_integer(handle, number, value));
    factor_of(handle).integer_controls[number] = value;
  });
}

PetscErrorCode set_real(Mat handle, PetscInt number, PetscReal value) {
  return with_error_code([&] {
    check(factor_of(handle).own.set_real(handle, number, value));
    factor_of(handle).real_controls[number] = value;
  });
}

/// The indices are copied, as PETSc copies them, so the program may free its array.
PetscErrorCode set_schur(Mat handle, IS rows) {
  return with_error_code([&] {
    check(factor_of(handle).own.set_schur(handle, rows));
    factor_of(handle).schur_rows = indices_of<PetscInt>(rows);
  });
}

void hook_factor(Mat handle, MatFactorType type, const char* package) {
  Factor& factor = attach<Factor>(handle);
  factor.handle = handle;
  factor.package = find_package(package);
  factor.type = type;
  replace_methods(factor, true);
  const auto record_calls = [&](const char* name, auto& own, auto ours) {
    check(PetscObjectQueryFunction(as_object(handle), name, &own));
    if (own != nullptr) check(PetscObjectComposeFunction(as_object(handle), name, ours));
  };
  record_calls("MatMumpsSetIcntl_C", factor.own.set_integer, set_integer);
  record_calls("MatMumpsSetCntl_C", factor.own.set_real, set_real);
  record_calls("MatFactorSetSchurIS_C", factor.own.set_schur, set_schur);
}

/// PETSc's constructors take no context, so each kind needs a function of its own.
template <std::size_t kIndex>
struct Constructor {
  static constexpr Kind kKind = kKinds[kIndex];
  static inline std::array<Create, MAT_FACTOR_NUM_TYPES> own{};

  static PetscErrorCode create(Mat matrix, MatFactorType type, Mat* handle) {
    PetscCall(own[type](matrix, type, handle));
    return *handle == nullptr ? kSuccess
                              : with_error_code([&] { hook_factor(*handle, type, kKind.package); });
  }

  static void install() {
    for (const MatFactorType type : kFactorTypes) {
      own[type] =
          result_of<Create>(MatSolverTypeGet, kKind.package, kKind.matrix_type, type, nullptr, nullptr);
      if (own[type] != nullptr) check(MatSolverTypeRegister(kKind.package, kKind.matrix_type, type, create));
    }
    if constexpr (kIndex + 1 < kKinds.size()) Constructor<kIndex + 1>::install();
  }
};

}  // namespace

void hook_factors() {
  Constructor<0>::install();
}

Factor& factor_of(Mat handle) {
  const std::shared_ptr<Factor> factor = attached<Factor>(handle);
  if (!factor) throw std::invalid_argument("this is no factor");
  factor->handle = handle;  // PETSc may have moved it to another address.
  return *factor;
}

// A package resets its methods in a symbolic or numeric factorisation, so call this after each.
void replace_methods(Factor& factor, bool by_ours) {
  const auto replace = [&](auto& place, auto& own, auto ours, bool is_needed) {
    if (place != ours) own = place;
    place = own != nullptr && by_ours && is_needed ? ours : own;
  };
  const FactorMethods methods = methods_of(factor.handle, factor.type);
  const bool changes_solves = factor.analysis.order != nullptr || factor.matrix != nullptr;
  replace(methods.analyse_general, factor.own.analyse_general, analyse_factor, !is_symmetric(factor.type));
  replace(methods.analyse_symmetric, factor.own.analyse_symmetric, analyse_symmetric,
          is_symmetric(factor.type));
  replace(methods.factor, factor.own.factor, factor_and_check,
          factor.ordering != nullptr && is_direct(factor.type));
  replace(methods.solve, factor.own.solve[0], solve_method<false, Vec>, changes_solves);
  replace(methods.solve_transposed, factor.own.solve[1], solve_method<true, Vec>, changes_solves);
  replace(methods.solve_columns, factor.own.solve_columns[0], solve_method<false, Mat>, changes_solves);
  replace(methods.solve_columns_transposed, factor.own.solve_columns[1], solve_method<true, Mat>,
          changes_solves);
  replace(methods.view, factor.own.view, view_method, changes_solves);
  // PETSc builds the solves that a factor lacks from those that it has.
  if (changes_solves) methods.solve_and_add = methods.solve_transposed_and_add = nullptr;
}

void recreate_factor(Factor& factor, Mat matrix) {
  Owned<Mat> fresh;
  check(MatGetFactor(matrix, factor.package->name, factor.type, fresh.place()));
  const std::string prefix = prefix_of(factor.handle);
  check(MatSetOptionsPrefix(fresh, prefix.empty() ? nullptr : prefix.c_str()));
  factor.own = factor_of(fresh).own;
  factor.analysis = {};
  attach(static_cast<Mat>(fresh), attached<Factor>(factor.handle));
  Mat replacement = fresh.release();
  check(MatHeaderReplace(factor.handle, &replacement));
  if (const auto& rows = factor.schur_rows) {
    Owned<IS> set;
    check(ISCreateGeneral(ranks_of(matrix), static_cast<PetscInt>(rows->size()), rows->data(),
                          PETSC_COPY_VALUES, set.place()));
    check(MatFactorSetSchurIS(factor.handle, set));
  }
  for (const auto& [number, value] : factor.integer_controls)
    check(factor.own.set_integer(factor.handle, number, value));
  for (const auto& [number, value] : factor.real_controls)
    check(factor.own.set_real(factor.handle, number, value));
}

}  // namespace terrace::adapters
