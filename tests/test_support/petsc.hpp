#pragma once

#include <gtest/gtest.h>
#include <petscksp.h>

#include <functional>
#include <stdexcept>

#include "petsc/objects.hpp"
#include "terrace/metrics.hpp"
#include "terrace/petsc.h"
#include "test_support/saddle.hpp"

namespace terrace::testing {

constexpr const char* kLevelNd = " -pc_factor_mat_ordering_type levelnd";

/// A PETSc error becomes an exception that carries its first message.
void check(PetscErrorCode code);
void start_petsc();
void end_petsc();

/// Starts each test with an empty options database, and destroys the matrices that it made.
class PetscTest : public ::testing::Test {
 protected:
  void SetUp() override { check(PetscOptionsClear(nullptr)); }
  void TearDown() override;

  /// A positive definite matrix with the pattern of `graph`, which must be made of whole blocks.
  Mat matrix_of(const Graph& graph, MatType type = MATAIJ, PetscInt block_size = 1,
                MPI_Comm ranks = PETSC_COMM_SELF);
  Mat matrix_of(const ValuedMatrix& values, MatType type = MATAIJ, PetscInt block_size = 1,
                MPI_Comm ranks = PETSC_COMM_SELF);
  Mat own(Mat matrix) { return matrices_.emplace_back(matrix); }

 private:
  std::vector<Mat> matrices_;
};

/// The tests that run on any number of ranks.
using Solvers = PetscTest;

/// The options for a direct solver. An empty `type` names no ordering.
std::string with(const std::string& package, bool is_lu, const std::string& type = "levelnd");

/// A solver set up by PETSc options, after one solve.
class Solved {
 public:
  Solved(Mat matrix, const std::string& options, const std::function<void(PC)>& adjust = nullptr);
  ~Solved() { static_cast<void>(KSPDestroy(&solver_)); }
  Solved(const Solved&) = delete;
  Solved& operator=(const Solved&) = delete;

  /// Solves again, with this matrix.
  void solve(Mat matrix);
  /// Changes the matrix's values, and returns the largest error of a second factorisation in a plain, a
  /// many-column and, if asked for, a transposed solve.
  double error_of_every_use(bool transposed = true);

  [[nodiscard]] KSP solver() const { return solver_; }
  [[nodiscard]] PC preconditioner() const;
  [[nodiscard]] Mat factor() const { return factor_of(solver_); }
  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] bool has_failed() const;
  /// The normwise one, of one more solve.
  [[nodiscard]] double backward_error() const;
  /// What -ksp_view prints.
  [[nodiscard]] std::string view() const;
  /// What -ksp_view prints after `label`, for packages that tell their fill in no other way.
  [[nodiscard]] double viewed(const std::string& label) const;

  static Mat factor_of(KSP solver);

 private:
  Solved() = default;  // Once this has run, an exception in the other constructor destroys the solver.

  KSP solver_ = nullptr;
  PetscReal error_ = 0;
};

std::int64_t entries_of(Mat factor);
std::vector<Vertex> indices_of(IS set);
/// Scales the rows unevenly.
void make_unsymmetric(Mat matrix);

/// MUMPS's INFOG(number).
PetscInt figure_of(Mat factor, PetscInt number);

int own_rank();
int rank_count();
std::string from_rank_zero(std::string text);
/// What rank 0 writes to standard error meanwhile, on every rank.
std::string said_during(const std::function<void()>& work);
std::vector<double> numbers_after(const std::string& label, const std::string& text);
/// All of TerraceMatGetGlobalOrdering's result.
std::vector<Vertex> global_order(Mat matrix, const char* type = "levelnd");

}  // namespace terrace::testing
