#include "petsc/ordering/stored_rows.hpp"
#include "petsc/packages/package.hpp"
#include "pivoting/lu/matched_pattern.hpp"
#include "pivoting/saddle/diagonal.hpp"

namespace terrace::adapters {
namespace {

struct Cholmod final : Package {
  Cholmod() : Package(MATSOLVERCHOLMOD, detail::SolverOrdering::Supernodal, false, true) {}

  /// If nmethods is above 1, CHOLMOD also runs its own orderings, and may prefer one of them to ours.
  std::string analyse(Factor& factor, Analysis analysis) const override {
    factor.analyse(analysis, "mat_cholmod_nmethods", "1");
    return {};
  }
};

/// UMFPACK pivots, but we still hold back constraints, so that the pivots can stay where the order has them.
struct Umfpack final : Package {
  static constexpr const char* kStrategy = "mat_umfpack_strategy";

  Umfpack() : Package(MATSOLVERUMFPACK, detail::SolverOrdering::Supernodal, true, true) {}

  [[nodiscard]] std::string find_obstacle(const Problem& problem) const override {
    constexpr double kLeastSymmetry = 0.5;  // As in UMFPACK's own choice of strategy.
    if (const auto strategy = problem.option(kStrategy))
      return strategy == "symmetric" ? "" : problem.overruled_by(kStrategy);
    if (detail::needs_row_exchanges(rows_of(problem.matrix))) return kNeedsRowExchanges;
    const StoredRows rows(problem.matrix, false);
    Offset off_diagonal = 0;
    rows.for_each_entry(
        [&](Vertex row, Vertex column, std::size_t /*entry*/) { off_diagonal += int{row != column}; });
    if (detail::symmetry_of(rows.graph(), off_diagonal) >= kLeastSymmetry) return {};
    return "this pattern is so unsymmetric that UMFPACK's own ordering is better";
  }

  /// Under its other strategies, UMFPACK takes a given order only as a start.
  std::string analyse(Factor& factor, Analysis analysis) const override {
    factor.analyse(analysis, kStrategy, "SYMMETRIC");
    return {};
  }
};

/// PETSc tells KLU that it has an order and then passes none, so KLU would run in natural order.
struct Klu final : Package {
  Klu() : Package(MATSOLVERKLU, detail::SolverOrdering::Supernodal, true, false) {}

  [[nodiscard]] std::string find_obstacle(const Problem& /*problem*/) const override {
    return "PETSc cannot pass an ordering to KLU, which uses its own";
  }
};

}  // namespace

std::array<const Package*, 3> suitesparse_packages() {
  static const std::tuple<Cholmod, Umfpack, Klu> packages;
  return {&std::get<Cholmod>(packages), &std::get<Umfpack>(packages), &std::get<Klu>(packages)};
}

}  // namespace terrace::adapters
