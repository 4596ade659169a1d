// Ordering, analysis and Cholesky factorisation in MUMPS, through PETSc's options. Run it under mpiexec.
#include <petscksp.h>

#include "benchmarks/benchmarks.hpp"
#include "benchmarks/distributed.hpp"

namespace terrace::benchmarks {
namespace {

/// Appends the least seconds, and the factor's entries in millions.
void factor(Mat matrix, const char* options, std::vector<std::string>& row) {
  MatInfo info{};
  check(PetscOptionsClear(nullptr));
  check(PetscOptionsInsertString(nullptr, "-pc_type cholesky -pc_factor_mat_solver_type mumps"));
  check(PetscOptionsInsertString(nullptr, options));
  const double seconds = least_seconds([&] {
    PC preconditioner = nullptr;
    Mat factored = nullptr;
    check(PCCreate(PETSC_COMM_WORLD, &preconditioner));
    check(PCSetOperators(preconditioner, matrix, matrix));
    check(PCSetFromOptions(preconditioner));
    check(PCSetErrorIfFailure(preconditioner, PETSC_TRUE));
    check(PCSetUp(preconditioner));
    check(PCFactorGetMatrix(preconditioner, &factored));
    check(MatGetInfo(factored, MAT_GLOBAL_SUM, &info));
    check(PCDestroy(&preconditioner));
  });
  row.insert(row.end(), {fixed(seconds, 2), fixed(info.nz_used / 1e6, 1)});
}

}  // namespace

void mumps(const Paths& paths) {
  Grid rows{{"matrix", "n", "levelnd: s", "entries", "own choice: s", "entries", "Scotch: s", "entries",
             "AMD: s", "entries"}};
  const auto measure = [&](const std::string& name, const Graph& graph) {
    Mat matrix = distributed_laplacian(graph);
    std::vector<std::string>& row = rows.emplace_back();
    row = {name, std::to_string(graph.size())};
    for (const char* options :
         {"-pc_factor_mat_ordering_type levelnd", "", "-mat_mumps_icntl_7 3", "-mat_mumps_icntl_7 0"})
      factor(matrix, options, row);
    check(MatDestroy(&matrix));
  };
  measure("2D 5-point", testing::grid(700, 700));
  measure("3D 7-point", testing::grid(50, 50, 50));
  if (!paths.empty()) for_each_graph(paths, measure);
  if (is_first_rank()) print(rows);
}

}  // namespace terrace::benchmarks
