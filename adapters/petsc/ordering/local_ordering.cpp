#include "petsc/ordering/local_ordering.hpp"

#include "base/support/large_array.hpp"
#include "petsc/internals.hpp"
#include "petsc/ordering/stored_rows.hpp"
#include "pivoting/lu/matching.hpp"
#include "pivoting/saddle/diagonal.hpp"
#include "terrace/discarded_fill.hpp"

namespace terrace::adapters {
namespace {

/// Asks for the raw pattern: PETSc's "symmetric" one mirrors the lower triangle and loses the upper.
Graph graph_of_inodes(Mat matrix, int threads) {
  PetscInt size = 0;
  const PetscInt* offsets = nullptr;
  const PetscInt* indices = nullptr;
  PetscBool done = PETSC_FALSE;
  check(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_TRUE, &size, &offsets, &indices, &done));
  if (done == PETSC_FALSE) return StoredRows(readable(matrix), false).graph();
  const AtExit restore(
      [&] { return MatRestoreRowIJ(matrix, 0, PETSC_FALSE, PETSC_TRUE, &size, &offsets, &indices, &done); });
  return Graph::from_pattern(size, offsets, indices, threads);
}

Vertex checked_rows(Mat matrix) {
  if (rank_count(ranks_of(matrix)) > 1) {
    throw std::invalid_argument(
        "this matrix is distributed; order its blocks under -pc_type bjacobi, asm or redundant, "
        "or call TerraceMatGetGlobalOrdering");
  }
  return detail::checked_square(row_count(matrix), result_of<PetscInt>(MatGetSize, matrix, nullptr));
}

/// An inode or a block is one weighted vertex, because PETSc's factorisations break if an order splits it.
Graph local_graph(Mat matrix, int threads) {
  const Vertex rows = checked_rows(matrix);
  Graph graph = graph_of_inodes(matrix, threads);
  if (graph.size() == rows) return graph;
  PetscInt inodes = 0;
  PetscInt limit = 0;
  PetscInt* sizes = nullptr;
  check(MatInodeGetInodeSizes(matrix, &inodes, &sizes, &limit));
  std::vector<Weight> weights(graph.size(), rows / graph.size());
  // Some PETSc versions hand out running totals, which start with a 0 that no size can be.
  for (Vertex inode = 0; sizes != nullptr && inodes == graph.size() && inode < inodes; ++inode)
    weights[inode] = static_cast<Weight>(sizes[0] == 0 ? sizes[inode + 1] - sizes[inode] : sizes[inode]);
  graph.set_weights(std::move(weights));
  return graph;
}

/// Calls `use` with the transposed matrix. Returns an empty Result if a value is not finite or the pattern is
/// singular. Such a matrix is left to the solver, whose shifts may deal with a singular pattern.
template <class Result, class Use>
Result with_transpose(Mat matrix, const Use& use) {
  const StoredRows rows(readable(matrix), true);
  const std::vector<Offset> offsets = rows.offsets();
  std::vector<double> values(rows.values.size());
  std::transform(rows.values.begin(), rows.values.end(), values.begin(), signed_modulus);
  if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); }))
    return {};
  try {
    return use(detail::SparseColumns{rows.size(), offsets.data(), rows.columns.data(), values.data()});
  } catch (const detail::SingularPattern&) {
    return {};
  }
}

/// Orders rows and columns so that large entries meet on the diagonal. Null if needless or impossible.
IndexSets order_with_matching(Mat matrix, RowMatching matching, Request& request) {
  return with_transpose<IndexSets>(matrix, [&](const detail::SparseColumns& transpose) -> IndexSets {
    if (matching == RowMatching::WhereNeeded && !detail::needs_matching(transpose)) return {};
    detail::LuPlan plan;
    request.log([&](const Options& options) {
      plan = plan_lu(transpose, {detail::LuPivoting::Kind::None}, options);
    });
    if (request.is_viewed()) {
      const Permutation rows = Permutation::from_old_of_new(plan.columns);
      const Permutation columns = Permutation::from_old_of_new(plan.rows);
      std::vector<std::pair<Vertex, Vertex>> entries;
      transpose.for_each_entry([&](Vertex column, Vertex row, double /*value*/) {
        entries.emplace_back(rows.new_of_old()[row], columns.new_of_old()[column]);
      });
      request.view(Graph::from_edges(transpose.size, entries), Permutation::identity(transpose.size));
    }
    return {permutation_set(plan.columns), permutation_set(plan.rows)};
  });
}

IndexSets order_symmetrically(Mat matrix, Graph graph, const detail::DiagonalSurvey& diagonal,
                              Request& request) {
  Permutation order = request.run(graph);
  const bool in_blocks = type_has(matrix, "baij");
  if (diagonal.may_need_placing())
    StoredRows(readable(matrix), true)
        .place_constraints(in_blocks || !diagonal.has_constraints(), graph, order);
  request.view(graph, order);
  // PETSc would expand the inodes itself, but into a new index set, without our mark.
  if (!in_blocks && graph.size() < row_count(matrix)) order = order_of_rows(graph.weights(), order);
  return {permutation_set(order.old_of_new()), permutation_set(order.old_of_new())};
}

IndexSets order_by_mdf(Mat matrix, Request& request) {
  const Vertex size = checked_rows(matrix);
  if (!has_values(matrix))
    throw std::invalid_argument("mdf needs the values of the matrix, and this one holds only a pattern");
  std::vector<Vertex> order;
  request.log([&](const Options& /*options*/) {
    const Owned<Mat> whole = readable(matrix);
    std::size_t entries = 0;
    for_each_stored_row(whole, false, [&](PetscInt, PetscInt length, const PetscInt*, const PetscScalar*) {
      entries += length;
    });
    using Number = detail::NumberFor<PetscScalar>;
    detail::CsrMatrix<Number> copy{std::vector<Offset>(size + Offset{1}),
                                   detail::large_array<Vertex>(entries, 0),
                                   detail::large_array<Number>(entries, 0)};
    for_each_stored_row(
        whole, true, [&](PetscInt row, PetscInt length, const PetscInt* columns, const PetscScalar* values) {
          copy.offsets[row + 1] = copy.offsets[row] + length;
          std::copy_n(columns, length, copy.columns.begin() + copy.offsets[row]);
          std::copy_n(values, length, copy.values.begin() + copy.offsets[row]);
        });
    order = minimum_discarded_fill(std::move(copy), false).old_of_new();
  });
  request.view_time(size);
  if (type_has(matrix, "baij")) {
    const auto block_size = static_cast<Vertex>(result_of<PetscInt>(MatGetBlockSize, matrix));
    for (Vertex row = 0; row < size; row += block_size) order[row / block_size] = order[row] / block_size;
    order.resize(size / block_size);
  }
  return {permutation_set(order), permutation_set(order)};
}

}  // namespace

IndexSets order_locally(Mat matrix, const char* type, const SolverTraits& solver) {
  Request request;
  request.read_options(matrix, type, solver);
  if (request.is_mdf()) return order_by_mdf(matrix, request);
  Graph graph = local_graph(matrix, request.threads());
  detail::DiagonalSurvey diagonal;
  if (request.places_constraints()) diagonal = survey_diagonal(rows_of(readable(matrix)));
  IndexSets sets;
  const bool is_weak = diagonal.has_weak_rows() && !request.reuses();
  if (solver.matching == RowMatching::Always || (solver.matching == RowMatching::WhereNeeded && is_weak))
    sets = order_with_matching(matrix, solver.matching, request);
  const bool is_matched = sets.rows != nullptr;
  if (!is_matched) sets = order_symmetrically(matrix, std::move(graph), diagonal, request);
  const auto mark = std::make_shared<OrderMark>(OrderMark{find_ordering(type).name,
                                                          is_matched || diagonal.has_constraints(),
                                                          request.places_constraints(), is_matched});
  attach(static_cast<IS>(sets.rows), mark);
  attach(matrix, mark);
  return sets;
}

bool would_rows_move(Mat matrix) {
  return with_transpose<bool>(matrix, [](const detail::SparseColumns& transpose) {
    const std::vector<Vertex> partners = detail::match_rows(transpose).row_of_column;
    return !std::is_sorted(partners.begin(), partners.end());
  });
}

}  // namespace terrace::adapters
