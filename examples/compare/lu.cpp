#include "compare/lu.hpp"

#include "compare/contenders.hpp"
#include "terrace/eigen.hpp"
#include "terrace/sparse_lu.hpp"

namespace terrace::compare {
namespace {

template <class Matrix>
using ColamdLu = Eigen::SparseLU<Matrix>;
template <class Matrix>
using TerraceLu = SparseLU<Matrix>;

template <template <class> class Lu>
Factorization solve_by(const AnySystem& any) {
  const auto solve = [](const auto& system) {
    Lu<decltype(system.matrix)> factors;
    Factorization result;
    result.seconds = seconds_of([&] { factors.compute(system.matrix); });
    if (!factors.lastErrorMessage().empty()) throw Breakdown("the matrix is singular to it");
    result.nonzeros = factors.nnzL() + factors.nnzU();
    result.residual = system.backward_error(factors.solve(system.right_side));
    return result;
  };
  return std::visit(solve, any);
}

FactorSize predict_ours(const AnySystem& any) try {
  const auto predict = [](const auto& system) {
    const detail::LuPlan plan = detail::plan_lu_of(system.matrix, {}, Preset::Auto);
    const Permutation rows = Permutation::from_old_of_new(plan.rows);
    const Permutation columns = Permutation::from_old_of_new(plan.columns);
    auto entries = detail::entries_of(system.matrix, detail::kBothTriangles);
    for (auto& [row, column] : entries)
      std::tie(row, column) = std::pair(rows.new_of_old()[row], columns.new_of_old()[column]);
    return factor_size(Graph::from_edges(rows.size(), entries), Permutation::identity(rows.size()));
  };
  return std::visit(predict, any);
} catch (const detail::SingularPattern& error) {
  throw Unsolvable(error.what());
}

/// A^T A bounds the factors, which usually have half its entries and a quarter of its flops.
FactorSize predict_colamd(const AnySystem& any) {
  const auto predict = [](const auto& system) {
    Eigen::COLAMDOrdering<int>::PermutationType order;
    Eigen::COLAMDOrdering<int>()(system.matrix, order);
    const Graph graph =
        column_graph(order.size(), order.size(), detail::entries_of(system.matrix, detail::kBothTriangles));
    return factor_size(graph, Permutation::from_new_of_old({order.indices().begin(), order.indices().end()}));
  };
  const FactorSize bound = std::visit(predict, any);
  return {bound.nonzeros / 2, bound.flops / 4};
}

}  // namespace

const std::vector<LuSolver>& lu_solvers() {
  static const std::vector<LuSolver> list{{"terrace", "terrace::SparseLU", predict_ours, solve_by<TerraceLu>},
                                          {"colamd", "Eigen::SparseLU", predict_colamd, solve_by<ColamdLu>}};
  return list;
}

}  // namespace terrace::compare
