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

/// The matrix with its whole diagonal stored, and without inodes. Its row i is the given row `sources[i]`, if
/// there are any.
PetscErrorCode make_plain_copy(Mat matrix, const StoredRows& rows, const std::vector<Vertex>& sources,
                               Owned<Mat>& copy) {
  std::vector<PetscInt> offsets{0};
  std::vector<PetscInt> columns;
  PetscCall(raise(attempt([&] {
    const std::vector<Offset> starts = rows.offsets();
    for (Vertex row = 0; row < rows.size(); ++row) {
      const Vertex source = sources.empty() ? row : sources[row];
      const auto first = rows.columns.begin() + starts[source];
      const std::array diagonal{row};
      std::set_union(first, first + rows.lengths[source], diagonal.begin(), diagonal.end(),
                     std::back_inserter(columns));
      offsets.push_back(static_cast<PetscInt>(columns.size()));
    }
  })));
  PetscCall(MatCreate(PETSC_COMM_SELF, copy.place()));
  PetscCall(MatSetSizes(copy, rows.size(), rows.size(), rows.size(), rows.size()));
  PetscCall(MatSetType(copy, MATSEQAIJ));
  PetscCall(MatSetOption(copy, MAT_USE_INODES, PETSC_FALSE));
  PetscCall(MatSeqAIJSetPreallocationCSR(copy, offsets.data(), columns.data(), nullptr));
  return MatPropagateSymmetryOptions(matrix, copy);
}

bool has_whole_diagonal(const StoredRows& rows) {
  Vertex count = 0;
  rows.for_each_entry([&](Vertex row, Vertex column, std::size_t /*entry*/) { count += int{row == column}; });
  return count == rows.size();
}

/// Entries that were added to the matrix's own diagonal would now lie anywhere, and fill. So the analysis
/// sees the rows already at their columns. The factor keeps the set of rows, which then gets their true
/// order.
PetscErrorCode analyse_matched(Analysis analysis, const StoredRows& rows) {
  std::vector<Vertex> row_order;
  std::vector<Vertex> column_order;
  std::vector<Vertex> sources;
  std::vector<PetscInt> indices;
  PetscCall(read_indices(analysis.rows, row_order));
  PetscCall(read_indices(analysis.columns, column_order));
  PetscCall(raise(attempt([&] {
    sources.resize(rows.size());
    for (Vertex place = 0; place < rows.size(); ++place) sources[column_order[place]] = row_order[place];
    indices.assign(row_order.begin(), row_order.end());
  })));
  Owned<Mat> copy;
  Owned<IS> kept_rows;
  PetscCall(make_plain_copy(analysis.matrix, rows, sources, copy));
  PetscCall(make_permutation_set(PETSC_COMM_SELF, column_order, kept_rows.place()));
  analysis.matrix = copy;
  analysis.rows = kept_rows;
  PetscCall(analysis.run());
  PetscCall(ISGeneralSetIndices(kept_rows, rows.size(), indices.data(), PETSC_COPY_VALUES));
  return ISSetPermutation(kept_rows);
}

/// PETSc's analysis refuses a missing diagonal entry, and on seeing inodes chooses a numeric phase that needs
/// them whole. Neither matters to the numeric phase that it chooses for a plain copy.
PetscErrorCode analyse(Analysis& analysis) {
  const OrderMark* mark = Attached<OrderMark>::find(analysis.rows);
  if (type_has(analysis.matrix, "baij") || (mark != nullptr && !mark->has_constraints)) return analysis.run();
  ReadableMatrix readable;
  StoredRows rows;
  PetscCall(readable.open(analysis.matrix));
  PetscCall(rows.read(readable, false));
  if (mark != nullptr && mark->is_matched) return analyse_matched(analysis, rows);
  if (mark == nullptr && has_whole_diagonal(rows)) return analysis.run();
  Owned<Mat> copy;
  PetscCall(make_plain_copy(analysis.matrix, rows, {}, copy));
  analysis.matrix = copy;
  return analysis.run();
}

}  // namespace

const Route built_in_route{MATSOLVERPETSC, true, true, Check::Residual, find_obstacle, analyse};

}  // namespace terrace::adapters
