#include "test_support/petsc.hpp"

#include <unistd.h>

#include <array>
#include <cmath>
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

/// Entries between 1 and 2 that differ from row to row, so that a permuted solution is a wrong one.
void set_uneven(Vec vector) {
  PetscInt first = 0;
  PetscInt end = 0;
  check(VecGetOwnershipRange(vector, &first, &end));
  for (PetscInt row = first; row < end; ++row)
    check(VecSetValue(vector, row, 1 + static_cast<double>(row * 37 % 101) / 101, INSERT_VALUES));
  check(VecAssemblyBegin(vector));
  check(VecAssemblyEnd(vector));
}

double error_of(Mat matrix, PetscErrorCode (*multiply)(Mat, Vec, Vec),
                const std::function<void(Vec, Vec)>& solve) {
  std::array<adapters::Owned<Vec>, 3> vectors;
  auto& [exact, right_side, solution] = vectors;
  for (adapters::Owned<Vec>& vector : vectors) check(MatCreateVecs(matrix, vector.place(), nullptr));
  set_uneven(exact);
  check(multiply(matrix, exact, right_side));
  solve(right_side, solution);
  PetscReal error = 0;
  check(VecAXPY(solution, -1, exact));
  check(VecNorm(solution, NORM_INFINITY, &error));
  return error;
}

void solve_as_last_column(Mat factor, Vec right_side, Vec solution) {
  constexpr PetscInt kColumns = 3;
  PetscInt rows = 0;
  std::array<Mat, 2> sides{};
  Vec column = nullptr;
  check(VecGetLocalSize(right_side, &rows));
  for (Mat& side : sides) {
    check(MatCreateDense(PetscObjectComm(reinterpret_cast<PetscObject>(factor)), rows, PETSC_DECIDE,
                         PETSC_DECIDE, kColumns, nullptr, &side));
    check(MatAssemblyBegin(side, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(side, MAT_FINAL_ASSEMBLY));
  }
  check(MatDenseGetColumnVecWrite(sides[0], kColumns - 1, &column));
  check(VecCopy(right_side, column));
  check(MatDenseRestoreColumnVecWrite(sides[0], kColumns - 1, &column));
  check(MatMatSolve(factor, sides[0], sides[1]));
  check(MatGetColumnVector(sides[1], solution, kColumns - 1));
  for (Mat& side : sides) check(MatDestroy(&side));
}

}  // namespace

void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error("PETSc: " + std::exchange(first_message(), ""));
}

void start_petsc() {
  check(PetscOptionsSetValue(nullptr, "-malloc_dump", nullptr));
  check(PetscInitializeNoArguments());
  check(PetscPushErrorHandler(remember, nullptr));
  check(TerraceRegisterOrderings());
}

void end_petsc() {
  check(PetscOptionsSetValue(nullptr, "-malloc_dump", nullptr));  // The tests have cleared the options.
  check(PetscPopErrorHandler());
  check(PetscFinalize());
}

void PetscTest::TearDown() {
  for (Mat& matrix : matrices_) check(MatDestroy(&matrix));
  matrices_.clear();
}

Mat PetscTest::matrix_of(const Graph& graph, MatType type, PetscInt block_size, MPI_Comm ranks) {
  ValuedMatrix values{std::vector<std::map<Vertex, double>>(graph.size())};
  for (const auto& [row, column] : edges_of(graph)) values.set(row, column, -1);
  for (Vertex row = 0; row < graph.size(); ++row)
    values.set(row, row, static_cast<double>(values.rows[row].size() + 1));
  return matrix_of(values, type, block_size, ranks);
}

Mat PetscTest::matrix_of(const ValuedMatrix& values, MatType type, PetscInt block_size, MPI_Comm ranks) {
  Mat matrix = nullptr;
  check(MatCreate(ranks, &matrix));
  check(MatSetSizes(own(matrix), PETSC_DECIDE, PETSC_DECIDE, values.size(), values.size()));
  check(MatSetType(matrix, type));
  check(MatSetBlockSize(matrix, block_size));
  // Without room for its rows, filling a large matrix is quadratic.
  constexpr PetscInt kRoom = 32;
  check(MatSeqAIJSetPreallocation(matrix, kRoom, nullptr));
  check(MatMPIAIJSetPreallocation(matrix, kRoom, nullptr, kRoom, nullptr));
  check(MatSetUp(matrix));
  check(MatSetOption(matrix, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
  if (std::string(type) == MATSBAIJ) check(MatSetOption(matrix, MAT_IGNORE_LOWER_TRIANGULAR, PETSC_TRUE));
  PetscInt first = 0;
  PetscInt end = 0;
  check(MatGetOwnershipRange(matrix, &first, &end));
  for (PetscInt row = first; row < end; ++row) {
    for (const auto& [column, value] : values.rows[row])
      check(MatSetValue(matrix, row, column, value, INSERT_VALUES));
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  check(MatSetOption(matrix, MAT_SYMMETRIC, values.is_symmetric() ? PETSC_TRUE : PETSC_FALSE));
  check(MatSetOption(matrix, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  return matrix;
}

std::string with(const std::string& package, bool is_lu, const std::string& type) {
  return std::string("-pc_type ") + (is_lu ? "lu" : "cholesky") + " -pc_factor_mat_solver_type " + package +
         (type.empty() ? "" : " -pc_factor_mat_ordering_type " + type);
}

Solved::Solved(Mat matrix, const std::string& options, const std::function<void(PC)>& adjust) : Solved() {
  check(PetscOptionsClear(nullptr));
  check(PetscOptionsInsertString(nullptr, ("-ksp_type preonly " + options).c_str()));
  check(KSPCreate(PetscObjectComm(reinterpret_cast<PetscObject>(matrix)), &solver_));
  check(KSPSetOperators(solver_, matrix, matrix));
  check(KSPSetFromOptions(solver_));
  if (adjust) adjust(preconditioner());
  solve(matrix);
}

void Solved::solve(Mat matrix) {
  check(KSPSetOperators(solver_, matrix, matrix));
  error_ = error_of(matrix, MatMult,
                    [&](Vec right_side, Vec solution) { check(KSPSolve(solver_, right_side, solution)); });
}

double Solved::error_of_every_use(bool transposed) {
  Mat matrix = nullptr;
  check(KSPGetOperators(solver_, &matrix, nullptr));
  check(MatScale(matrix, 3));
  const double first = error_;
  solve(matrix);
  const double columns = error_of(matrix, MatMult, [&](Vec right_side, Vec solution) {
    solve_as_last_column(factor(), right_side, solution);
  });
  const auto solve_transposed = [&](Vec right_side, Vec solution) {
    check(KSPSolveTranspose(solver_, right_side, solution));
  };
  // A sum, so that an error that is not a number is kept.
  return first + error_ + columns + (transposed ? error_of(matrix, MatMultTranspose, solve_transposed) : 0);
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

bool Solved::has_failed() const {
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(solver_, &reason));
  return reason < 0;
}

double Solved::backward_error() const {
  Mat matrix = nullptr;
  std::array<Vec, 3> vectors{};
  auto& [solution, right_side, residual] = vectors;
  check(KSPGetOperators(solver_, &matrix, nullptr));
  for (Vec& vector : vectors) check(MatCreateVecs(matrix, &vector, nullptr));
  check(VecSetRandom(solution, nullptr));
  check(VecShift(solution, -0.5));
  check(MatMult(matrix, solution, right_side));
  check(KSPSolve(solver_, right_side, solution));
  check(MatResidual(matrix, right_side, solution, residual));
  std::array<PetscReal, 3> sizes{};
  PetscReal norm = 0;
  PetscReal sum = 0;
  check(MatNorm(matrix, NORM_INFINITY, &norm));
  check(VecNorm(residual, NORM_1, &sum));
  for (int index = 0; index < 3; ++index) {
    check(VecNorm(vectors[index], NORM_INFINITY, &sizes[index]));
    check(VecDestroy(&vectors[index]));
  }
  return std::isfinite(sum) ? sizes[2] / (norm * sizes[0] + sizes[1]) : HUGE_VAL;
}

std::string Solved::view() const {
  const std::string path =
      std::filesystem::temp_directory_path() / ("terrace-view-" + std::to_string(getpid()));
  PetscViewer viewer = nullptr;
  check(PetscViewerASCIIOpen(PetscObjectComm(reinterpret_cast<PetscObject>(solver_)), path.c_str(), &viewer));
  check(KSPView(solver_, viewer));
  check(PetscViewerDestroy(&viewer));
  std::string text;
  std::getline(std::ifstream(path), text, '\0');
  std::filesystem::remove(path);
  return text;
}

double Solved::viewed(const std::string& label) const {
  const std::string text = view();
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

void make_unsymmetric(Mat matrix) {
  Vec scales = nullptr;
  check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_FALSE));
  check(MatSetOption(matrix, MAT_HERMITIAN, PETSC_FALSE));
  check(MatCreateVecs(matrix, nullptr, &scales));
  set_uneven(scales);
  check(MatDiagonalScale(matrix, scales, nullptr));
  check(VecDestroy(&scales));
}

int own_rank() {
  int rank = 0;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  return rank;
}

int rank_count() {
  int count = 0;
  MPI_Comm_size(PETSC_COMM_WORLD, &count);
  return count;
}

#ifdef PETSC_HAVE_MUMPS
PetscInt figure_of(Mat factor, PetscInt number) {
  PetscInt value = 0;
  check(MatMumpsGetInfog(factor, number, &value));
  return value;
}
#endif

std::string said_during(const std::function<void()>& work) {
  ::testing::internal::CaptureStderr();
  try {
    work();
  } catch (const std::exception& error) {
    ADD_FAILURE() << error.what();
  }
  return from_rank_zero(::testing::internal::GetCapturedStderr());
}

std::string from_rank_zero(std::string text) {
  auto length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, 0, PETSC_COMM_WORLD);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, 0, PETSC_COMM_WORLD);
  return text;
}

std::vector<double> numbers_after(const std::string& label, const std::string& text) {
  std::vector<double> numbers;
  for (std::size_t place = text.find(label); place != std::string::npos; place = text.find(label, place + 1))
    numbers.push_back(std::stod(text.substr(place + label.size())));
  return numbers;
}

std::vector<Vertex> global_order(Mat matrix, const char* type) {
  IS order = nullptr;
  IS whole = nullptr;
  check(TerraceMatGetGlobalOrdering(matrix, type, &order));
  PetscInt own_rows = 0;
  check(MatGetLocalSize(matrix, &own_rows, nullptr));
  EXPECT_EQ(indices_of(order).size(), own_rows);
  check(ISAllGather(order, &whole));
  std::vector<Vertex> result = indices_of(whole);
  check(ISDestroy(&whole));
  check(ISDestroy(&order));
  return result;
}

}  // namespace terrace::testing

// MPI is started here, so that PETSc can end and start again inside a test.
int main(int count, char** arguments) try {
  ::testing::InitGoogleTest(&count, arguments);
  MPI_Init(&count, &arguments);
  terrace::testing::start_petsc();
  const int status = RUN_ALL_TESTS();
  terrace::testing::end_petsc();
  MPI_Finalize();
  return status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
