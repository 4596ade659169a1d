#include "petsc/matched_ordering.hpp"

#include <algorithm>

#include "lu/matching.hpp"
#include "petsc/stored_rows.hpp"

namespace terrace::adapters {
namespace {

/// Calls use(the transposed matrix), unless some value is not finite. A singular pattern is left to the
/// solver, whose shifts may deal with it.
template <class Use>
PetscErrorCode with_transpose(Mat matrix, const Use& use) {
  ReadableMatrix readable;
  StoredRows rows;
  PetscCall(readable.open(matrix));
  PetscCall(rows.read(readable, true));
  return raise(attempt([&] {
    const std::vector<Offset> offsets = rows.offsets();
    std::vector<double> values(rows.values.size());
    std::transform(rows.values.begin(), rows.values.end(), values.begin(),
                   [](PetscScalar value) { return signed_modulus(value); });
    if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) return;
    try {
      use(detail::SparseColumns{rows.size(), offsets.data(), rows.columns.data(), values.data()});
    } catch (const detail::SingularPattern&) {
      return;
    }
  }));
}

}  // namespace

PetscErrorCode order_with_matching(Mat matrix, RowMatching matching, Request& request, Permutation& rows,
                                   Permutation& columns, double& least_pivot) {
  Graph permuted;
  PetscCall(with_transpose(matrix, [&](const detail::SparseColumns& transpose) {
    if (matching == RowMatching::WhereNeeded && !detail::needs_matching(transpose)) return;
    request.log([&](const Options& options) {
      detail::LuPlan plan = plan_lu(transpose, {detail::LuPivoting::Kind::None}, options);
      rows = Permutation::from_old_of_new(std::move(plan.columns));
      columns = Permutation::from_old_of_new(std::move(plan.rows));
    });
    std::vector<std::pair<Vertex, Vertex>> entries;
    transpose.for_each_entry([&](Vertex column, Vertex row, double value) {
      const std::pair place(rows.new_of_old()[row], columns.new_of_old()[column]);
      if (place.first == place.second) least_pivot = std::min(least_pivot, std::abs(value));
      if (request.is_viewed()) entries.push_back(place);
    });
    if (request.is_viewed()) permuted = Graph::from_edges(transpose.size, entries);
  }));
  return permuted.size() == 0 ? kSuccess : request.view(permuted, Permutation::identity(permuted.size()));
}

PetscErrorCode find_whether_rows_would_move(Mat matrix, bool& would_move) {
  would_move = false;
  return with_transpose(matrix, [&](const detail::SparseColumns& transpose) {
    const std::vector<Vertex> partners = detail::match_rows(transpose).row_of_column;
    would_move = !std::is_sorted(partners.begin(), partners.end());
  });
}

}  // namespace terrace::adapters
