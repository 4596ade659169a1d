#include "petsc/packages/package.hpp"

#include "petsc/ordering/stored_rows.hpp"

namespace terrace::adapters {

void Factor::analyse(const Analysis& arguments, const char* option, const char* value) {
  const Problem problem{arguments.matrix, type, prefix_of(handle)};
  const std::string added = option == nullptr || problem.option(option) ? "" : "-" + problem.prefix + option;
  if (!added.empty()) check(PetscOptionsSetValue(nullptr, added.c_str(), value));
  const AtExit clear(
      [&] { return added.empty() ? kSuccess : PetscOptionsClearValue(nullptr, added.c_str()); });
  const auto& [matrix, rows, columns, settings] = arguments;
  analysis.is_done = true;
  check(is_symmetric(type) ? own.analyse_symmetric(handle, matrix, rows, settings)
                           : own.analyse_general(handle, matrix, rows, columns, settings));
}

std::optional<std::string> Problem::option(const std::string& name) const {
  const char* text = nullptr;
  const std::string full_name = "-" + prefix + name;
  if (result_of<PetscBool>(PetscOptionsFindPair, nullptr, nullptr, full_name.c_str(), &text) == PETSC_FALSE)
    return {};
  return in_lower_case(text == nullptr ? "" : text);
}

const Package* find_package(std::string_view name) {
  const auto [cholmod, umfpack, klu] = suitesparse_packages();
  for (const Package* package :
       {&built_in_package(), &mumps_package(), &superlu_dist_package(), cholmod, umfpack, klu}) {
    if (name == package->name) return package;
  }
  return nullptr;
}

void move_columns_again(const Factor& factor, Mat matrix, const IndexSets& sets) {
  constexpr PetscReal kZero = 1e-10;  // PETSc's default for that option.
  if (factor.moves_columns) check(MatReorderForNonzeroDiagonal(matrix, kZero, sets.rows, sets.columns));
}

Owned<Mat> copy_with_diagonal(Mat matrix, const std::vector<Vertex>& sources) {
  const StoredRows rows(readable(matrix), has_values(matrix));
  const std::vector<Offset> starts = rows.offsets();
  const PetscInt end = result_of<PetscInt>(MatGetOwnershipRange, matrix, nullptr);
  std::vector<PetscInt> offsets{0};
  std::vector<PetscInt> columns;
  std::vector<PetscScalar> values;
  for (Vertex row = 0; row < rows.size(); ++row) {
    const Vertex source = sources.empty() ? row : sources[row];
    for (Offset entry = starts[source]; entry < starts[source + 1]; ++entry) {
      columns.push_back(rows.columns[entry]);
      values.push_back(rows.values.empty() ? 0 : rows.values[entry]);
    }
    const PetscInt diagonal = end - rows.size() + row;
    if (const auto place = std::lower_bound(columns.begin() + offsets.back(), columns.end(), diagonal);
        place == columns.end() || *place != diagonal) {
      values.insert(values.begin() + (place - columns.begin()), 0);
      columns.insert(place, diagonal);
    }
    offsets.push_back(static_cast<PetscInt>(columns.size()));
  }
  Owned<Mat> copy;
  check(MatCreate(ranks_of(matrix), copy.place()));
  check(MatSetSizes(copy, rows.size(), rows.size(), PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetType(copy, MATAIJ));
  if (type_has(copy, MATSEQAIJ)) check(MatSetOption(copy, MAT_USE_INODES, PETSC_FALSE));
  check(MatSeqAIJSetPreallocationCSR(copy, offsets.data(), columns.data(), values.data()));
  check(MatMPIAIJSetPreallocationCSR(copy, offsets.data(), columns.data(), values.data()));
  check(MatPropagateSymmetryOptions(matrix, copy));
  return copy;
}

std::pair<Owned<Mat>, Owned<Mat>> analyse_identity(const char* package, MPI_Comm rank, PetscInt size,
                                                   IS order) {
  Owned<Mat> matrix;
  Owned<Mat> factor;
  check(MatCreateSeqAIJ(rank, size, size, 1, nullptr, matrix.place()));
  for (PetscInt row = 0; row < size; ++row) check(MatSetValue(matrix, row, row, 1, INSERT_VALUES));
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  check(MatGetFactor(matrix, package, MAT_FACTOR_LU, factor.place()));
  check(MatSetOptionsPrefix(factor, kProbePrefix));
  check(MatLUFactorSymbolic(factor, matrix, order, order, nullptr));
  return {std::move(matrix), std::move(factor)};
}

}  // namespace terrace::adapters
