// The size and flops from which each solver gains by our order. `scripts/benchmark switch --auto` shows the
// times on both sides of these limits.
#include "terrace/detail/forecast.hpp"

namespace terrace::detail {
namespace {

/// Below this many flops per visit, all orders cost about the same, so no number of factorisations repays the
/// time to compute ours.
constexpr double kLeastFlopsThatDiffer = 80;

BreakEven for_one_factorization(SolverOrdering own_ordering, std::int64_t rows) {
  switch (own_ordering) {
    case SolverOrdering::Supernodal:
      // With fewer flops we would return AMD's order, which these solvers factor no faster than their own.
      return {4000, 2500, true};
    case SolverOrdering::PetscNestedDissection:
      // PETSc's order is as good as ours on a small regular grid, but fills much more on other meshes.
      return {500, rows < 8000 ? 1200 : kLeastFlopsThatDiffer};
    case SolverOrdering::Mumps:
      // MUMPS uses a quick minimum-fill order up to 10,000 rows, and Scotch or METIS above that.
      return {10001, kLeastFlopsThatDiffer};
    case SolverOrdering::Colamd:
      break;
  }
  return {900, kLeastFlopsThatDiffer};
}

}  // namespace

BreakEven break_even(SolverOrdering own_ordering, std::int64_t rows, std::int64_t factorizations) {
  BreakEven least = for_one_factorization(own_ordering, rows);
  least.flops_per_visit =
      std::max(kLeastFlopsThatDiffer, least.flops_per_visit / static_cast<double>(factorizations));
  return least;
}

}  // namespace terrace::detail
