#pragma once

#include <petscmat.h>

#include <numeric>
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
inline std::pair<Vertex, Vertex> own_rows(PetscInt size, MPI_Comm ranks) {
  PetscInt rows = PETSC_DECIDE;
  PetscInt end = 0;
  check(PetscSplitOwnership(ranks, &rows, &size));
  MPI_Scan(&rows, &end, 1, MPIU_INT, MPI_SUM, ranks);
  return {end - rows, end};
}

/// Each rank's `count` of the first rank's items, in turn.
inline std::vector<Vertex> scattered(const std::vector<Vertex>& items, int count, MPI_Comm ranks) {
  int rank_count = 0;
  MPI_Comm_size(ranks, &rank_count);
  std::vector<int> counts(rank_count);
  std::vector<int> starts(rank_count);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, ranks);
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<Vertex> own(count);
  MPI_Scatterv(items.data(), counts.data(), starts.data(), MPI_INT, own.data(), count, MPI_INT, 0, ranks);
  return own;
}

/// The Laplacian of the first rank's graph plus the identity, shared evenly among the ranks.
inline Mat distributed_laplacian(const Graph& graph, MPI_Comm ranks = PETSC_COMM_WORLD) {
  Vertex size = graph.size();
  MPI_Bcast(&size, 1, MPI_INT, 0, ranks);
  const auto [first, end] = own_rows(size, ranks);
  const Vertex rows = end - first;
  std::vector<Vertex> degrees(graph.size());
  for (Vertex row = 0; row < graph.size(); ++row)
    degrees[row] = static_cast<Vertex>(graph.offsets()[row + 1] - graph.offsets()[row]);
  degrees = scattered(degrees, rows, ranks);
  const std::vector<Vertex> neighbors =
      scattered(graph.neighbors(), std::accumulate(degrees.begin(), degrees.end(), 0), ranks);
  std::vector<PetscInt> offsets{0};
  std::vector<PetscInt> columns;
  std::vector<PetscScalar> values;
  auto next = neighbors.begin();
  for (Vertex row = first; row < end; next += degrees[row++ - first]) {
    std::vector<Vertex> own(next, next + degrees[row - first]);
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
