#pragma once

#include <string>

namespace terrace::compare {

#ifdef TERRACE_HAS_PETSC
/// Starts PETSc, and with it MPI, unless it runs already. It then ends with the program.
void start_petsc();

/// Whether this PETSc was built with the library that an ordering needs.
bool petsc_has_ordering(const std::string& type);
#else
inline void start_petsc() {}

inline bool petsc_has_ordering(const std::string& /*type*/) {
  return false;
}
#endif

}  // namespace terrace::compare
