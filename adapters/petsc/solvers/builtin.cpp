#include "petsc/solvers/builtin.hpp"

#include "petsc/local_ordering.hpp"
#include "petsc/stored_rows.hpp"

namespace terrace::adapters {
namespace {

PetscErrorCode find_obstacle(const Problem& problem, std::string& obstacle) {
  if (is_symmetric(problem.factor_type) && type_has(problem.matrix, "baij"))
    obstacle = "PETSc's own Cholesky and ICC take BAIJ and SBAIJ in natural order only; use AIJ, or MUMPS";
  return kSuccess;
}

/// The matrix with its whole diagonal stored, and without inodes.
PetscErrorCode make_plain_copy(Mat matrix, Owned<Mat>& copy) {
  StoredRows rows;
  std::vector<PetscInt> room;
  PetscCall(rows.read(matrix, true));
  PetscCall(raise(attempt([&] {
    const auto size = static_cast<Vertex>(rows.lengths.size());
    for (const Vertex length : rows.lengths) room.push_back(std::min(length + 1, size));
  })));
  const auto size = static_cast<PetscInt>(room.size());
  PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, 0, room.data(), copy.place()));
  PetscCall(MatSetOption(copy, MAT_USE_INODES, PETSC_FALSE));
  std::size_t entry = 0;
  for (PetscInt row = 0; row < size; ++row) {
    for (const std::size_t end = entry + rows.lengths[row]; entry < end; ++entry)
      PetscCall(MatSetValue(copy, row, rows.columns[entry], rows.values[entry], ADD_VALUES));
    PetscCall(MatSetValue(copy, row, row, 0, ADD_VALUES));
  }
  PetscCall(MatAssemblyBegin(copy, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(copy, MAT_FINAL_ASSEMBLY));
  return MatPropagateSymmetryOptions(matrix, copy);
}

/// PETSc's analysis refuses a missing diagonal entry, and on seeing inodes chooses a numeric phase that needs
/// them whole. Neither matters to the numeric phase that it chooses for a plain copy.
PetscErrorCode analyse(Analysis& analysis) {
  const OrderMark* mark = Attached<OrderMark>::find(analysis.rows);
  Owned<Mat> copy;
  if (mark != nullptr && mark->has_constraints && !type_has(analysis.matrix, "baij")) {
    PetscCall(make_plain_copy(analysis.matrix, copy));
    analysis.matrix = copy;
  }
  return analysis.run();
}

}  // namespace

const Route built_in_route{MATSOLVERPETSC, false, true, find_obstacle, analyse};

}  // namespace terrace::adapters
