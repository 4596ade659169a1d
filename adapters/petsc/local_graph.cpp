#include "petsc/local_graph.hpp"

#include <algorithm>

namespace terrace::adapters {
namespace {

/// Asks for the raw pattern: PETSc's "symmetric" one mirrors the lower triangle and loses the upper.
PetscErrorCode read_pattern(Mat matrix, PetscBool compressed, Graph& graph, PetscBool& done) {
  PetscInt size = 0;
  const PetscInt* offsets = nullptr;
  const PetscInt* indices = nullptr;
  PetscCall(MatGetRowIJ(matrix, 0, PETSC_FALSE, compressed, &size, &offsets, &indices, &done));
  if (done == PETSC_FALSE) return kSuccess;
  const Failure failure = attempt([&] { graph = Graph::from_pattern(size, offsets, indices); });
  PetscBool restored = PETSC_FALSE;
  PetscCall(MatRestoreRowIJ(matrix, 0, PETSC_FALSE, compressed, &size, &offsets, &indices, &restored));
  return raise(failure);
}

PetscErrorCode read_converted(Mat matrix, Graph& graph) {
  Mat converted = nullptr;
  PetscBool done = PETSC_FALSE;
  PetscCall(MatConvert(matrix, MATSEQAIJ, MAT_INITIAL_MATRIX, &converted));
  const PetscErrorCode code = read_pattern(converted, PETSC_FALSE, graph, done);
  PetscCall(MatDestroy(&converted));
  return code;
}

PetscErrorCode set_row_counts(Mat matrix, PetscInt rows, Graph& graph) {
  PetscInt inodes = 0;
  PetscInt limit = 0;
  PetscInt* sizes = nullptr;
  PetscCall(MatInodeGetInodeSizes(matrix, &inodes, &sizes, &limit));
  return raise(attempt([&] {
    std::vector<Weight> weights(graph.size(), static_cast<Weight>(rows / graph.size()));
    if (sizes != nullptr && inodes == graph.size()) {
      // Some PETSc versions hand out running totals, which start with a 0 that no size can be.
      for (Vertex inode = 0; inode < graph.size(); ++inode) {
        weights[inode] = static_cast<Weight>(sizes[0] == 0 ? sizes[inode + 1] - sizes[inode] : sizes[inode]);
      }
    }
    graph.set_weights(std::move(weights));
  }));
}

}  // namespace

PetscErrorCode read_local_graph(Mat matrix, Graph& graph) {
  PetscFunctionBeginUser;
  PetscInt rows = 0;
  PetscInt columns = 0;
  PetscMPIInt ranks = 1;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm(reinterpret_cast<PetscObject>(matrix)), &ranks));
  if (ranks > 1) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_SUP,
            "Terrace: this matrix is distributed; order its blocks under -pc_type bjacobi, asm or redundant, "
            "or call TerraceMatGetGlobalOrdering");
  }
  PetscCall(MatGetSize(matrix, &rows, &columns));
  PetscCall(raise(attempt([&] { detail::checked_square(rows, columns); })));
  PetscBool done = PETSC_FALSE;
  PetscCall(read_pattern(matrix, PETSC_TRUE, graph, done));
  if (done == PETSC_FALSE) PetscCall(read_converted(matrix, graph));
  if (graph.size() < rows) PetscCall(set_row_counts(matrix, rows, graph));
  PetscFunctionReturn(kSuccess);
}

}  // namespace terrace::adapters
