// Constraints that are held back across ranks, judged by an LU that does not pivot.
#include <numeric>

#include "terrace/saddle_point.hpp"
#include "test_support/petsc.hpp"
#include "test_support/saddle_mixtures.hpp"
#include "test_support/thread_ranks.hpp"

namespace terrace::testing {
namespace {

class Distributed : public PetscTest {
 protected:
  double error_under(const ValuedMatrix& matrix, const Permutation& order) {
    const std::vector<Vertex>& place = order.new_of_old();
    ValuedMatrix permuted{std::vector<std::map<Vertex, double>>(matrix.size())};
    for (Vertex row = 0; row < matrix.size(); ++row) {
      permuted.rows[place[row]][place[row]] = 0;
      for (const auto& [column, value] : matrix.rows[row]) permuted.rows[place[row]][place[column]] = value;
    }
    const Solved solved(matrix_of(permuted),
                        "-pc_type lu -pc_factor_mat_ordering_type natural -pc_factor_zeropivot 1e-100");
    return solved.has_failed() ? HUGE_VAL : solved.backward_error();
  }

  /// Returns whether the constraints were placed across the ranks. If so, that must do as well as one process
  /// does.
  bool check_against_one_process(const ValuedMatrix& matrix, double most_fill) {
    const Graph graph = matrix.graph();
    StoredPattern pattern(graph);
    const Options options = with_preset(Preset::Fast);
    const Permutation plain = order_on_ranks(pattern, {1}, options, {0, -1}).permutation();
    pattern.values = &matrix;
    const SpreadRun run = order_on_ranks(pattern, {1}, options, {0, -1});
    const Permutation order = run.permutation();
    if (run.reason_not_placed != nullptr) {
      EXPECT_TRUE(order.old_of_new() == plain.old_of_new());
      return false;
    }
    EXPECT_TRUE(order.old_of_new() ==
                order_on_ranks(pattern, {2, 0, 1}, options, {0, -1}).permutation().old_of_new());
    const ValuedMatrix::Arrays arrays = matrix.arrays();
    const Permutation rival =
        place_constraints(graph, plain, arrays.offsets.data(), arrays.indices.data(), arrays.values.data());
    const double error = error_under(matrix, order);
    EXPECT_TRUE(error < 1e-11 || error < 100 * error_under(matrix, rival)) << error;
    EXPECT_LE(factor_size(graph, order).nonzeros, most_fill * factor_size(graph, rival).nonzeros);
    return true;
  }
};

TEST_F(Distributed, MixedPoissonStokesAndAMeanValueNeedNoGathering) {
  EXPECT_TRUE(check_against_one_process(darcy(grid(130, 120)), 1.03));
  EXPECT_TRUE(check_against_one_process(interleaved_stokes(grid(50, 45, 1, true)), 1.03));
  EXPECT_TRUE(check_against_one_process(mean_value(grid(18, 17, 16), 0), 1.03));
}

// TERRACE_MIXTURES=400 makes this a hunt.
TEST_F(Distributed, MixturesAreServedAsWellOrDeclined) {
  const char* wanted = std::getenv("TERRACE_MIXTURES");
  int served = 0;
  std::vector<int> seeds{1, 17, 47, 62, 68};
  if (wanted != nullptr) {
    seeds.resize(std::stoi(wanted));
    std::iota(seeds.begin(), seeds.end(), 0);
  }
  for (const int seed : seeds) {
    const SaddleMixture mixture = saddle_mixture(seed, 0, 16000);
    if (mixture.matrix.size() > 20000) continue;
    SCOPED_TRACE(std::to_string(seed) + ": " + mixture.recipe);
    served += static_cast<int>(check_against_one_process(mixture.matrix, 1.25));
  }
  if (wanted != nullptr) std::cout << served << " were served across the ranks\n";
  EXPECT_GE(served, 4);
}

}  // namespace
}  // namespace terrace::testing
