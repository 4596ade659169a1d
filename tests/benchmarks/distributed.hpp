#pragma once

#include <petscmat.h>

#include <stdexcept>

#include "test_support/graphs.hpp"

namespace terrace::benchmarks {

inline void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error("a PETSc call failed");
}

inline bool is_first_rank() {
  int rank = 0;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  return rank == 0;
}

/// The first row of this rank's even share, and the end.
inline std::pair<Vertex, Vertex> own_rows(const Graph& graph, MPI_Comm ranks) {
  PetscInt size = graph.size();
  PetscInt rows = PETSC_DECIDE;
  PetscInt end = 0;
  check(PetscSplitOwnership(ranks, &rows, &size));
  MPI_Scan(&rows, &end, 1, MPIU_INT, MPI_SUM, ranks);
  return {end - rows, end};
}

/// The graph's Laplacian plus the identity, shared evenly among the ranks.
inline Mat distributed_laplacian(const Graph& graph, MPI_Comm ranks = PETSC_COMM_WORLD) {
  const auto [first, end] = own_rows(graph, ranks);
  const PetscInt rows = end - first;
  const PetscInt size = graph.size();
  std::vector<PetscInt> offsets{0};
  std::vector<PetscInt> columns;
  std::vector<PetscScalar> values;
  for (Vertex row = first; row < end; ++row) {
    std::vector<Vertex> own = testing::neighbors_of(graph, row);
    own.insert(std::lower_bound(own.begin(), own.end(), row), row);
    for (const Vertex column : own) values.emplace_back(column == row ? static_cast<double>(own.size()) : -1);
    columns.insert(columns.end(), own.begin(), own.end());
    offsets.push_back(static_cast<PetscInt>(columns.size()));
  }
  Mat matrix = nullptr;
  check(MatCreateMPIAIJWithArrays(ranks, rows, rows, size, size, offsets.data(), columns.data(),
                                  values.data(), &matrix));
  check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  return matrix;
}

}  // namespace terrace::benchmarks
