// Where each solver begins to gain. `scripts/benchmark switch --auto` shows the times on both sides of these
// limits.
#include "terrace/detail/forecast.hpp"

namespace terrace::detail {
namespace {

/// With fewer flops for each visit, all orders have about the same, so no number of factorisations repays
/// ours.
constexpr double kLeastFlopsThatDiffer = 80;

BreakEven for_one_factorization(SolverOrdering own_ordering, std::int64_t rows) {
  switch (own_ordering) {
    case SolverOrdering::Supernodal:  // With fewer flops we would take AMD's order, which none of these
                                      // factors sooner than its own.
      return {4000, 2500, true};
    case SolverOrdering::PetscNestedDissection:  // On a small regular grid it is as good as ours. On other
                                                 // meshes it fills much.
      return {500, rows < 8000 ? 1200 : kLeastFlopsThatDiffer};
    case SolverOrdering::Mumps:  // Up to 10,000 rows it takes a quick minimum-fill order, and then Scotch's
                                 // or METIS's.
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
