// Compares each solver with and without levelnd on seeded saddle points, on any number of ranks.
// TERRACE_HUNT="CASES FIRST_SEED ROWS" makes the hunt longer.
#include <iostream>
#include <sstream>

#include "test_support/petsc.hpp"
#include "test_support/saddle_mixtures.hpp"

namespace terrace::testing {
namespace {

constexpr double kGood = 1e-10;
constexpr double kGarbage = 1e-6;
constexpr double kReportedFailure = -1;

struct Contender {
  std::string package;
  bool is_lu;
  MatType block_format;
};

std::vector<Contender> contenders() {
  std::vector<Contender> all;
  if (rank_count() == 1) all = {{"petsc", true, MATBAIJ}, {"petsc", false, MATAIJ}};
#ifdef PETSC_HAVE_MUMPS
  all.insert(all.end(), {{"mumps", true, MATBAIJ}, {"mumps", false, MATSBAIJ}});
#endif
#ifdef PETSC_HAVE_SUPERLU_DIST
  all.push_back({"superlu_dist", true, MATAIJ});
#endif
  return all;
}

class Hunt : public PetscTest {
 protected:
  /// The backward errors on the first values, and then on new ones in the same matrix and solver.
  std::array<double, 2> errors(const std::array<SaddleMixture, 2>& values, const Contender& solver, int seed,
                               const char* ordering) {
    const Vertex block_size = values[0].block_size;
    const auto make = [&](const SaddleMixture& mixture) {
      Mat matrix = matrix_of(mixture.matrix, block_size > 1 && seed % 2 == 0 ? solver.block_format : MATAIJ,
                             block_size, PETSC_COMM_WORLD);
      if (solver.is_lu && seed % 3 == 0) make_unsymmetric(matrix);
      return matrix;
    };
    Mat matrix = make(values[0]);
    Solved solved(matrix, with(solver.package, solver.is_lu, ordering));
    const double first = solved.has_failed() ? kReportedFailure : solved.backward_error();
    check(MatCopy(make(values[1]), matrix, SAME_NONZERO_PATTERN));
    solved.solve(matrix);
    return {first, solved.has_failed() ? kReportedFailure : solved.backward_error()};
  }
};

bool is_good(double error) {
  return error >= 0 && error <= kGood;
}

TEST_F(Hunt, NoSolverIsWorseOffWithOurOrder) {
  int cases = 40;
  int first_seed = 0;
  int rows = 400;
  if (const char* wish = std::getenv("TERRACE_HUNT")) std::istringstream(wish) >> cases >> first_seed >> rows;
  for (const Contender& solver : contenders()) {
    int own_solved = 0;
    int our_solved = 0;
    for (int seed = first_seed; seed < first_seed + cases; ++seed) {
      const std::array values{saddle_mixture(seed, 0, rows), saddle_mixture(seed, 1, rows)};
      const std::array own = errors(values, solver, seed, "");
      const std::array ours = errors(values, solver, seed, "levelnd");
      for (int round = 0; round < 2; ++round) {
        // Errors vary by chance, so a loss must also be one of a whole digit.
        const bool is_lost = is_good(own[round]) && !is_good(ours[round]) &&
                             !(ours[round] > 0 && ours[round] < 10 * own[round]);
        const bool is_hidden = own[round] == kReportedFailure && !(ours[round] <= kGarbage);
        EXPECT_FALSE(is_lost || is_hidden)
            << solver.package << (solver.is_lu ? " LU" : " Cholesky") << ", seed " << seed << ", round "
            << round << ": " << own[round] << " became " << ours[round] << " on " << values[round].recipe;
        own_solved += int{is_good(own[round])};
        our_solved += int{is_good(ours[round])};
      }
      TearDown();
    }
    if (own_rank() == 0) {
      std::cout << solver.package << (solver.is_lu ? " LU" : " Cholesky") << " solves " << own_solved
                << " of " << 2 * cases << " without levelnd, and " << our_solved << " with it\n";
    }
    EXPECT_GE(our_solved, 0.9 * 2 * cases) << solver.package;
  }
}

}  // namespace
}  // namespace terrace::testing
