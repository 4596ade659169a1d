#include "petsc/solvers/factor_calls.hpp"

namespace terrace::adapters {
namespace {

PetscErrorCode record_integer(Mat factor, PetscInt number, PetscInt value) {
  PetscCall(FactorCalls::of(factor).set_integer(factor, number, value));
  return raise(attempt([&] { FactorCalls::of(factor).integer_controls[number] = value; }));
}

PetscErrorCode record_real(Mat factor, PetscInt number, PetscReal value) {
  PetscCall(FactorCalls::of(factor).set_real(factor, number, value));
  return raise(attempt([&] { FactorCalls::of(factor).real_controls[number] = value; }));
}

PetscErrorCode record_schur(Mat factor, IS rows) {
  FactorCalls& calls = FactorCalls::of(factor);
  PetscCall(calls.set_schur(factor, rows));
  PetscCall(raise(attempt([&] { calls.schur_rows = std::make_shared<Owned<IS>>(); })));
  return calls.schur_rows->share(rows);
}

template <class Function>
PetscErrorCode wrap(Mat factor, const char* name, Function& own, Function wrapper) {
  PetscCall(PetscObjectQueryFunction(as_object(factor), name, &own));
  return own == nullptr ? kSuccess : PetscObjectComposeFunction(as_object(factor), name, wrapper);
}

}  // namespace

PetscErrorCode FactorCalls::record(Mat factor) {
  FactorCalls* calls = nullptr;
  PetscCall(Attached<FactorCalls>::create(factor, calls));
  PetscCall(wrap(factor, "MatMumpsSetIcntl_C", calls->set_integer, record_integer));
  PetscCall(wrap(factor, "MatMumpsSetCntl_C", calls->set_real, record_real));
  return wrap(factor, "MatFactorSetSchurIS_C", calls->set_schur, record_schur);
}

PetscErrorCode FactorCalls::repeat_on(Mat factor) const {
  if (schur_rows) PetscCall(MatFactorSetSchurIS(factor, *schur_rows));
  for (const auto& [number, value] : integer_controls) PetscCall(record_integer(factor, number, value));
  for (const auto& [number, value] : real_controls) PetscCall(record_real(factor, number, value));
  return kSuccess;
}

}  // namespace terrace::adapters
