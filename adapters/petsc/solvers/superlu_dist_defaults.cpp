#include "petsc/solvers/superlu_dist_defaults.hpp"

#include <cstdio>
#include <optional>

#include "petsc/objects.hpp"

namespace terrace::adapters {
namespace {

/// PETSc tells a factor's settings only to a viewer.
PetscErrorCode view_has(Mat factor, const char* words, bool& is_found) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
  if (!file) return kSuccess;
  {
    Owned<PetscViewer> viewer;
    PetscCall(PetscViewerASCIIOpenWithFILE(PETSC_COMM_SELF, file.get(), viewer.place()));
    PetscCall(PetscViewerPushFormat(viewer, PETSC_VIEWER_ASCII_INFO));
    PetscCall(MatView(factor, viewer));
    PetscCall(PetscViewerPopFormat(viewer));
  }
  std::rewind(file.get());
  for (std::array<char, PETSC_MAX_PATH_LEN> line{};
       std::fgets(line.data(), int{line.size()}, file.get()) != nullptr;)
    is_found = is_found || std::string_view(line.data()).find(words) != std::string_view::npos;
  return kSuccess;
}

PetscErrorCode probe(MPI_Comm rank, bool& keeps_rows) {
  Owned<Mat> matrix;
  Owned<Mat> factor;
  PetscCall(make_identity(rank, 1, matrix));
  PetscCall(MatGetFactor(matrix, MATSOLVERSUPERLU_DIST, MAT_FACTOR_LU, factor.place()));
  PetscCall(MatSetOptionsPrefix(factor, kProbePrefix));
  PetscCall(MatLUFactorSymbolic(factor, matrix, nullptr, nullptr, nullptr));
  PetscCall(MatLUFactorNumeric(factor, matrix, nullptr));
  return view_has(factor, "NOROWPERM", keeps_rows);
}

}  // namespace

PetscErrorCode superlu_dist_matches_rows(bool& matches_rows) {
  static std::optional<bool> verdict;  // A fact about the libraries, which outlasts PetscFinalize.
  if (!verdict) {
    // PETSc 3.18 crashes some time after two of these solvers have shared a communicator.
    MPI_Comm rank = MPI_COMM_NULL;
    bool keeps_rows = false;
    PetscCallMPI(MPI_Comm_split(MPI_COMM_SELF, 0, 0, &rank));
    PetscCall(probe(rank, keeps_rows));
    PetscCallMPI(MPI_Comm_free(&rank));
    verdict = !keeps_rows;
  }
  matches_rows = *verdict;
  return kSuccess;
}

}  // namespace terrace::adapters
