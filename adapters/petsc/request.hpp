#pragma once

#include "petsc/errors.hpp"
#include "terrace/ordering.hpp"

namespace terrace::adapters {

/// One ordering as PETSc's options ask for it.
class Request {
 public:
  /// Makes the event that -log_view shows. PetscFinalize forgets it.
  static PetscErrorCode register_event();

  /// Reads the options under the prefix of `matrix`.
  PetscErrorCode read_options(Mat matrix);

  /// Orders the graph, logs the event and prints the figures if asked to.
  PetscErrorCode run(const char* ordering, const Graph& graph, Permutation& permutation) const;

 private:
  Options options_;
  PetscBool view_ = PETSC_FALSE;
};

}  // namespace terrace::adapters
