#pragma once

namespace terrace::compare {

/// Starts PETSc, and with it MPI, unless it runs already. It then ends with the program.
void start_petsc();

}  // namespace terrace::compare
