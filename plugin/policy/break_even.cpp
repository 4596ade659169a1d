// Where each solver begins to gain. `scripts/benchmark switch --auto` shows the times on both sides of these
// limits.
#include "elimination/amd.hpp"
#include "policy/facts.hpp"
#include "terrace/detail/forecast.hpp"

namespace terrace::detail {
namespace {

/// With fewer flops for each visit, all orders have about the same, so no number of factorisations repays
/// ours.
constexpr double kLeastFlopsThatDiffer = 80;

BreakEven for_one_factorization(Rival rival, std::int64_t rows) {
  switch (rival) {
    case Rival::Supernodal:  // With fewer flops we would take AMD's order, which none of these factors sooner
                             // than its own.
      return {4000, 2500, true};
    case Rival::PetscNestedDissection:  // On a small regular grid it is as good as ours. On other meshes it
                                        // fills much.
      return {500, rows < 8000 ? 1200 : kLeastFlopsThatDiffer};
    case Rival::Mumps:  // Up to 10,000 rows it takes a quick minimum-fill order, and then Scotch's or
                        // METIS's.
      return {10001, kLeastFlopsThatDiffer};
    case Rival::Colamd:
      break;
  }
  return {900, kLeastFlopsThatDiffer};
}

}  // namespace

BreakEven break_even(Rival rival, std::int64_t rows, std::int64_t factorizations) {
  BreakEven least = for_one_factorization(rival, rows);
  least.flops_per_visit =
      std::max(kLeastFlopsThatDiffer, least.flops_per_visit / static_cast<double>(factorizations));
  return least;
}

bool sample_has_flops(const Graph& sample, double per_visit) {
  /// The whole has about 3 times the sample's flops per visit in 2D, and 6 to 20 times in 3D.
  constexpr double kGrowth = 8;
  const GraphView graph = view_of(sample);
  const double flops = amd_order_of(graph, VertexFlags(graph.size)).estimated_flops;
  return kGrowth * flops >= per_visit * PieceSize{graph.size, graph.arc_count()}.visits();
}

}  // namespace terrace::detail
