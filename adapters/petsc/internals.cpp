#include "petsc/internals.hpp"

#include <petsc/private/matimpl.h>
#include <petsc/private/pcimpl.h>

namespace terrace::adapters {

FactorMethods methods_of(Mat factor, MatFactorType type) {
  auto& methods = *factor->ops;
  return {type == MAT_FACTOR_LU ? methods.lufactorsymbolic : methods.ilufactorsymbolic,
          type == MAT_FACTOR_CHOLESKY ? methods.choleskyfactorsymbolic : methods.iccfactorsymbolic,
          is_symmetric(type) ? methods.choleskyfactornumeric : methods.lufactornumeric,
          methods.solve,
          methods.solvetranspose,
          methods.matsolve,
          methods.matsolvetranspose,
          methods.solveadd,
          methods.solvetransposeadd,
          methods.view,
          methods.destroy};
}

char* package_data(Mat factor) {
  return static_cast<char*>(factor->data);
}

void show_ordering(Mat factor, bool is_shown) {
  factor->canuseordering = is_shown ? PETSC_TRUE : PETSC_FALSE;
}

bool has_values(Mat matrix) {
  return matrix->structure_only == PETSC_FALSE;
}

bool raises_on_failure(Mat matrix) {
  return matrix->erroriffailure == PETSC_TRUE;
}

MatrixVersion version_of(Mat matrix) {
  return {matrix->hdr.id, matrix->hdr.state};
}

PreconditionerMethods methods_of(PC preconditioner) {
  return {preconditioner->ops->setup, preconditioner->ops->postsolve};
}

void mark_as_set_up(PC preconditioner, bool is_set_up) {
  preconditioner->setupcalled = is_set_up ? PETSC_TRUE : PETSC_FALSE;
}

bool was_set_up(PC preconditioner) {
  return static_cast<bool>(preconditioner->setupcalled);
}

}  // namespace terrace::adapters
