#include "test_support/petsc.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace terrace::testing {
namespace {

std::string& first_message() {
  static std::string message;
  return message;
}

PetscErrorCode remember(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                        PetscErrorCode code, PetscErrorType /*type*/, const char* message,
                        void* /*context*/) {
  if (first_message().empty() && message != nullptr) first_message() = message;
  return code;
}

}  // namespace

void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error("PETSc: " + std::exchange(first_message(), ""));
}

void start_petsc() {
  check(PetscInitializeNoArguments());
  check(PetscPushErrorHandler(remember, nullptr));
  check(TerraceRegisterOrderings());
}

void PetscTest::TearDown() {
  for (Mat& matrix : matrices_) check(MatDestroy(&matrix));
}

Mat PetscTest::matrix_of(const Graph& graph, MatType type, PetscInt block_size, MPI_Comm ranks) {
  Mat matrix = nullptr;
  check(MatCreate(ranks, &matrix));
  check(MatSetSizes(own(matrix), PETSC_DECIDE, PETSC_DECIDE, graph.size(), graph.size()));
  check(MatSetType(matrix, type));
  check(MatSetBlockSize(matrix, block_size));
  check(MatSetUp(matrix));
  if (std::string(type) == MATSBAIJ) check(MatSetOption(matrix, MAT_IGNORE_LOWER_TRIANGULAR, PETSC_TRUE));
  PetscInt first = 0;
  PetscInt end = 0;
  check(MatGetOwnershipRange(matrix, &first, &end));
  for (PetscInt row = first; row < end; ++row) {
    const std::vector<Vertex> columns = neighbors_of(graph, static_cast<Vertex>(row));
    for (const Vertex column : columns) check(MatSetValue(matrix, row, column, -1, INSERT_VALUES));
    check(MatSetValue(matrix, row, row, static_cast<PetscReal>(columns.size() + 1), INSERT_VALUES));
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
  check(MatSetOption(matrix, MAT_HERMITIAN, PETSC_TRUE));
  return matrix;
}

Solved::Solved(Mat matrix, const std::string& options) {
  check(PetscOptionsClear(nullptr));
  check(PetscOptionsInsertString(nullptr, ("-ksp_type preonly " + options).c_str()));
  Vec solution = nullptr;
  Vec right_side = nullptr;
  check(MatCreateVecs(matrix, &solution, &right_side));
  check(VecSet(solution, 1));
  check(MatMult(matrix, solution, right_side));
  check(KSPCreate(PetscObjectComm(reinterpret_cast<PetscObject>(matrix)), &solver_));
  check(KSPSetOperators(solver_, matrix, matrix));
  check(KSPSetFromOptions(solver_));
  check(KSPSolve(solver_, right_side, solution));
  check(VecShift(solution, -1));
  check(VecNorm(solution, NORM_INFINITY, &error_));
  check(VecDestroy(&solution));
  check(VecDestroy(&right_side));
}

PC Solved::preconditioner() const {
  PC result = nullptr;
  check(KSPGetPC(solver_, &result));
  return result;
}

Mat Solved::factor_of(KSP solver) {
  PC preconditioner = nullptr;
  Mat factor = nullptr;
  check(KSPGetPC(solver, &preconditioner));
  check(PCFactorGetMatrix(preconditioner, &factor));
  return factor;
}

double Solved::viewed(const std::string& label) const {
  const std::string path =
      std::filesystem::temp_directory_path() / ("terrace-view-" + std::to_string(getpid()));
  PetscViewer viewer = nullptr;
  check(PetscViewerASCIIOpen(PETSC_COMM_SELF, path.c_str(), &viewer));
  check(KSPView(solver_, viewer));
  check(PetscViewerDestroy(&viewer));
  std::string text;
  std::getline(std::ifstream(path), text, '\0');
  std::filesystem::remove(path);
  if (text.find(label) == std::string::npos) throw std::runtime_error("no '" + label + "' in " + text);
  return std::stod(text.substr(text.find(label) + label.size()));
}

std::int64_t entries_of(Mat factor) {
  MatInfo info;
  check(MatGetInfo(factor, MAT_LOCAL, &info));
  return static_cast<std::int64_t>(info.nz_used);
}

std::vector<Vertex> indices_of(IS set) {
  PetscInt size = 0;
  const PetscInt* indices = nullptr;
  check(ISGetLocalSize(set, &size));
  check(ISGetIndices(set, &indices));
  std::vector<Vertex> result(indices, indices + size);
  check(ISRestoreIndices(set, &indices));
  return result;
}

}  // namespace terrace::testing

// MPI is started here, so that PETSc can end and start again inside a test.
int main(int count, char** arguments) try {
  ::testing::InitGoogleTest(&count, arguments);
  MPI_Init(&count, &arguments);
  terrace::testing::start_petsc();
  const int status = RUN_ALL_TESTS();
  terrace::testing::check(PetscFinalize());
  MPI_Finalize();
  return status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
