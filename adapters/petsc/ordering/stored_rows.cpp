#include "petsc/ordering/stored_rows.hpp"

#include <petscsf.h>

#include <numeric>

#include "petsc/internals.hpp"

namespace terrace::adapters {
namespace {

std::vector<Vertex> block_of_each_row(const std::vector<Weight>& block_sizes) {
  std::vector<Vertex> blocks;
  for (std::size_t block = 0; block < block_sizes.size(); ++block)
    blocks.insert(blocks.end(), block_sizes[block], static_cast<Vertex>(block));
  return blocks;
}

/// Each entry in a column of another rank gets a ghost of its own, in the order of the rows.
void append_ghosts(Mat matrix, PetscInt first, std::vector<double>& numbers) {
  const auto size = static_cast<PetscInt>(numbers.size());
  std::vector<PetscInt> ghosts;
  for_each_stored_row(
      matrix, false, [&](PetscInt, PetscInt length, const PetscInt* columns, const PetscScalar*) {
        std::copy_if(columns, columns + length, std::back_inserter(ghosts),
                     [&](PetscInt column) { return column < first || column >= first + size; });
      });
  numbers.resize(size + ghosts.size());
  PetscLayout layout = nullptr;
  Owned<PetscSF> exchange;
  check(MatGetLayouts(matrix, &layout, nullptr));
  check(PetscSFCreate(ranks_of(matrix), exchange.place()));
  check(PetscSFSetGraphLayout(exchange, layout, static_cast<PetscInt>(ghosts.size()), nullptr,
                              PETSC_COPY_VALUES, ghosts.data()));
  check(PetscSFBcastBegin(exchange, MPI_DOUBLE, numbers.data(), numbers.data() + size, MPI_REPLACE));
  check(PetscSFBcastEnd(exchange, MPI_DOUBLE, numbers.data(), numbers.data() + size, MPI_REPLACE));
}

}  // namespace

Owned<Mat> readable(Mat matrix) {
  const bool has_rows = result_of<PetscBool>(MatHasOperation, matrix, MATOP_GET_ROW) == PETSC_TRUE;
  if (has_rows && !type_has(matrix, "sbaij")) return Owned<Mat>(matrix);
  Owned<Mat> copy;
  check(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, copy.place()));
  return copy;
}

SequentialRows::SequentialRows(Mat matrix, bool with_values) : matrix_(matrix) {
  PetscBool done = PETSC_FALSE;
  check(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &size, &offsets, &columns, &done));
  if (with_values) check(MatSeqAIJGetArrayRead(matrix, &values));
}

SequentialRows::~SequentialRows() {
  PetscBool done = PETSC_FALSE;
  if (values != nullptr) static_cast<void>(MatSeqAIJRestoreArrayRead(matrix_, &values));
  static_cast<void>(MatRestoreRowIJ(matrix_, 0, PETSC_FALSE, PETSC_FALSE, &size, &offsets, &columns, &done));
}

Owned<Mat> with_both_triangles(Mat matrix) {
  Owned<Mat> given = readable(matrix);
  int has_lower = 0;
  for_each_stored_row(given, false,
                      [&](PetscInt row, PetscInt length, const PetscInt* columns, const PetscScalar*) {
                        has_lower |= int{length > 0 && columns[0] < row};
                      });
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &has_lower, 1, MPI_INT, MPI_MAX, ranks_of(matrix)));
  if (has_lower != 0) return given;
  Owned<Mat> whole;
  Owned<Mat> lower;
  Owned<Vec> diagonal;
  PetscBool is_known = PETSC_FALSE;
  const bool is_hermitian = result_of<PetscBool>(MatIsHermitianKnown, matrix, &is_known) == PETSC_TRUE;
  check(MatConvert(given, MATAIJ, MAT_INITIAL_MATRIX, whole.place()));
  check((is_hermitian ? MatHermitianTranspose : MatTranspose)(whole, MAT_INITIAL_MATRIX, lower.place()));
  check(MatCreateVecs(whole, nullptr, diagonal.place()));
  check(MatGetDiagonal(whole, diagonal));
  check(MatAXPY(whole, 1, lower, DIFFERENT_NONZERO_PATTERN));
  check(MatSetOption(whole, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
  check(MatDiagonalSet(whole, diagonal, INSERT_VALUES));
  return whole;
}

detail::MatrixRows rows_of(Mat matrix) {
  PetscInt first = 0;
  PetscInt end = 0;
  check(MatGetOwnershipRange(matrix, &first, &end));
  if (!has_values(matrix)) return {0, [](const detail::EntryVisitor&) {}};
  const auto entries = [=](const detail::EntryVisitor& visit) {
    PetscInt ghost = end - first;
    for_each_stored_row(
        matrix, true, [&](PetscInt row, PetscInt length, const PetscInt* columns, const PetscScalar* values) {
          for (PetscInt entry = 0; entry < length; ++entry) {
            const PetscInt column =
                columns[entry] >= first && columns[entry] < end ? columns[entry] - first : ghost++;
            visit(static_cast<Vertex>(row - first), static_cast<Vertex>(column),
                  signed_modulus(values[entry]));
          }
        });
  };
#if defined(PETSC_USE_REAL_DOUBLE) && !defined(PETSC_USE_COMPLEX) && !defined(PETSC_USE_64BIT_INDICES)
  if (type_has(matrix, MATSEQAIJ)) {
    const auto arrays = std::make_shared<SequentialRows>(matrix, true);
    detail::MatrixRows rows{end, [entries, arrays](const detail::EntryVisitor& visit) { entries(visit); }};
    std::tie(rows.offsets, rows.columns, rows.values) =
        std::tie(arrays->offsets, arrays->columns, arrays->values);
    return rows;
  }
#endif
  if (rank_count(ranks_of(matrix)) == 1) return {static_cast<Vertex>(end), entries};
  return {static_cast<Vertex>(end - first), entries, first,
          [=](std::vector<double>& numbers) { append_ghosts(matrix, first, numbers); },
          [=](double* numbers, int count) {
            check_mpi(MPI_Allreduce(MPI_IN_PLACE, numbers, count, MPI_DOUBLE, MPI_MAX, ranks_of(matrix)));
          }};
}

StoredRows::StoredRows(Mat matrix, bool with_values) {
  for_each_stored_row(matrix, with_values,
                      [&](PetscInt, PetscInt length, const PetscInt* indices, const PetscScalar* entries) {
                        lengths.push_back(static_cast<Vertex>(length));
                        columns.insert(columns.end(), indices, indices + length);
                        if (with_values) values.insert(values.end(), entries, entries + length);
                      });
}

std::vector<Offset> StoredRows::offsets() const {
  std::vector<Offset> starts{0};
  for (const Vertex length : lengths) starts.push_back(starts.back() + length);
  return starts;
}

Graph StoredRows::graph(std::vector<Weight> block_sizes) const {
  const Vertex count = block_sizes.empty() ? size() : static_cast<Vertex>(block_sizes.size());
  if (count == size()) return Graph::from_pattern(count, this->offsets().data(), columns.data());
  std::vector<Offset> offsets(count + Offset{1});
  const std::vector<Vertex> block_of = block_of_each_row(block_sizes);
  std::vector<Vertex> neighbors;
  std::vector<Vertex> seen_from(count, -1);
  for_each_entry([&](Vertex row, Vertex column, std::size_t /*entry*/) {
    const Vertex own = block_of.at(row);
    if (std::exchange(seen_from[block_of.at(column)], own) == own) return;
    neighbors.push_back(block_of[column]);
    ++offsets[own + 1];
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Graph result = Graph::from_pattern(count, offsets.data(), neighbors.data());
  result.set_weights(std::move(block_sizes));
  return result;
}

void StoredRows::place_constraints(bool keeps_blocks, Graph& graph, Permutation& order) const {
  const auto entries = [&](const detail::EntryVisitor& visit) {
    for_each_entry([&](Vertex row, Vertex column, std::size_t entry) {
      visit(row, column, signed_modulus(values[entry]));
    });
  };
  if (graph.size() < size() && !keeps_blocks) {
    order = order_of_rows(graph.weights(), order);
    graph = this->graph();
  }
  if (graph.size() == size()) {
    order = detail::place_constraints(graph, order, entries);
    return;
  }
  const Permutation rows = detail::place_constraints(this->graph(), order_of_rows(graph.weights(), order),
                                                     entries, graph.weights());
  const std::vector<Vertex> block_of = block_of_each_row(graph.weights());
  std::vector<Vertex> blocks;
  for (const Vertex row : rows.old_of_new()) {
    if (row == 0 || block_of[row - 1] != block_of[row]) blocks.push_back(block_of[row]);
  }
  order = Permutation::from_old_of_new(std::move(blocks));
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
