#include "petsc/stored_rows.hpp"

#include <numeric>

#include "petsc/objects.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::adapters {

PetscErrorCode StoredRows::read(Mat matrix, bool with_values) {
  return for_each_stored_row(matrix, with_values,
                             [&](PetscInt length, const PetscInt* indices, const PetscScalar* entries) {
                               lengths.push_back(static_cast<Vertex>(length));
                               columns.insert(columns.end(), indices, indices + length);
                               if (with_values) values.insert(values.end(), entries, entries + length);
                             });
}

Graph StoredRows::graph(Weight block_size) const {
  const auto size = static_cast<Vertex>(lengths.size()) / block_size;
  std::vector<Offset> offsets(size + Offset{1});
  if (block_size == 1) {
    for (Vertex row = 0; row < size; ++row) offsets[row + 1] = offsets[row] + lengths[row];
    return Graph::from_pattern(size, offsets.data(), columns.data());
  }
  std::vector<Vertex> blocks;
  std::vector<Vertex> seen_from(size, -1);
  auto column = columns.begin();
  for (Vertex row = 0; row < size * block_size; ++row) {
    const Vertex own = row / block_size;
    for (const auto end = column + lengths[row]; column != end; ++column) {
      if (std::exchange(seen_from.at(*column / block_size), own) != own)
        blocks.push_back(*column / block_size);
    }
    offsets[own + 1] = static_cast<Offset>(blocks.size());
  }
  Graph result = Graph::from_pattern(size, offsets.data(), blocks.data());
  result.set_weights(std::vector<Weight>(size, block_size));
  return result;
}

void StoredRows::place_constraints(bool in_blocks, Graph& graph, Permutation& order) const {
  if (!in_blocks && graph.size() < static_cast<Vertex>(lengths.size())) {
    order = order_of_rows(graph.weights(), order);
    graph = this->graph(1);
  }
  const Weight block_size = graph.weights().front();
  const auto for_each_entry = [&](const auto& visit) {
    std::size_t entry = 0;
    for (Vertex row = 0; row < static_cast<Vertex>(lengths.size()); ++row) {
      for (const std::size_t end = entry + lengths[row]; entry < end; ++entry)
        visit(row / block_size, columns[entry] / block_size,
              static_cast<double>(PetscAbsScalar(values[entry])));
    }
  };
  order = detail::place_constraints(graph, order, {order.size(), for_each_entry});
}

PetscErrorCode count_zeros(Vec vector, PetscInt& count) {
  PetscInt size = 0;
  const PetscScalar* values = nullptr;
  PetscCall(VecGetLocalSize(vector, &size));
  PetscCall(VecGetArrayRead(vector, &values));
  count = static_cast<PetscInt>(std::count(values, values + size, PetscScalar(0)));
  PetscCall(VecRestoreArrayRead(vector, &values));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPIU_INT, MPI_SUM, ranks_of(vector)));
  return kSuccess;
}

PetscErrorCode count_zero_diagonals(Mat matrix, PetscInt& count) {
  PetscBool is_readable = PETSC_FALSE;
  count = 0;
  PetscCall(MatHasOperation(matrix, MATOP_GET_DIAGONAL, &is_readable));
  if (is_readable == PETSC_FALSE) return kSuccess;
  Owned<Vec> diagonal;
  PetscCall(MatCreateVecs(matrix, nullptr, diagonal.place()));
  PetscCall(MatGetDiagonal(matrix, diagonal));
  return count_zeros(diagonal, count);
}

PetscErrorCode has_constraints(Mat matrix, bool& found) {
  PetscInt rows = 0;
  PetscInt zeros = 0;
  PetscCall(MatGetSize(matrix, &rows, nullptr));
  PetscCall(count_zero_diagonals(matrix, zeros));
  found = zeros > 0 && zeros < rows;
  return kSuccess;
}

Permutation order_of_rows(const std::vector<Weight>& weights, const Permutation& order) {
  std::vector<Vertex> first_row(weights.size() + 1);
  std::partial_sum(weights.begin(), weights.end(), first_row.begin() + 1);
  std::vector<Vertex> rows;
  rows.reserve(first_row.back());
  for (const Vertex vertex : order.old_of_new()) {
    for (Vertex row = first_row[vertex]; row < first_row[vertex + 1]; ++row) rows.push_back(row);
  }
  return Permutation::from_old_of_new(std::move(rows));
}

}  // namespace terrace::adapters
