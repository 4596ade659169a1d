#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>

#include "terrace/eigen.hpp"
#include "test_support/matchers.hpp"
#include "test_support/matrices.hpp"
#include "test_support/saddle_mixtures.hpp"
#include "test_support/sequences.hpp"

namespace terrace::testing {
namespace {

using Matrix = Eigen::SparseMatrix<double>;

Graph mesh() {
  Random random(1);
  return shuffled(grid(9, 9, 8), random);
}

std::int64_t predicted(const Permutation& permutation) {
  return factor_size(mesh(), permutation).nonzeros;
}

/// Only one triangle holds the matrix. The other has an entry that must not be read.
template <class Stored, int UpLo, class Ordering>
std::int64_t real_fill(double tolerance = 1e-12) {
  const auto full = laplacian<Stored>(mesh());
  Stored half = full.template triangularView<UpLo>();
  half.coeffRef(UpLo == Eigen::Lower ? 0 : 600, UpLo == Eigen::Lower ? 600 : 0) = 7;
  EXPECT_FALSE(half.isCompressed());
  const Eigen::SimplicialLLT<Stored, UpLo, Ordering> cholesky(half);
  EXPECT_LT(relative_residual(cholesky, full), tolerance);
  return cholesky.matrixL().nestedExpression().nonZeros();
}

TEST(EigenCholesky, RealFillIsThePredictedOneForEveryStorage) {
  const std::int64_t expected = predicted(level_nd(mesh()));
  EXPECT_LT(expected, predicted(Permutation::from_new_of_old(level_nd(mesh()).old_of_new())) / 2)
      << "direction matters";
  EXPECT_EQ((real_fill<Matrix, Eigen::Lower, LevelNdOrdering<int>>()), expected);
  using Wide = Eigen::SparseMatrix<std::complex<float>, Eigen::RowMajor, std::int64_t>;
  EXPECT_EQ((real_fill<Wide, Eigen::Upper, LevelNdOrdering<std::int64_t>>(1e-4)), expected);
}

TEST(EigenCholesky, EachPolicyAndPresetReachesTheSolver) {
  EXPECT_EQ((real_fill<Matrix, Eigen::Lower, GpsRcmOrdering<int>>()), predicted(gps_rcm(mesh())));
  const Eigen::SimplicialLDLT<Matrix, Eigen::Lower, SloanOrdering<int, Preset::Strong>> cholesky(
      laplacian(mesh()));
  EXPECT_EQ(cholesky.matrixL().nestedExpression().nonZeros() + mesh().size(),
            predicted(sloan(mesh(), with_preset(Preset::Strong))));
  EXPECT_NE(predicted(sloan(mesh())), predicted(sloan(mesh(), with_preset(Preset::Strong))));
}

TEST(EigenCholesky, IncompleteFactorIsExactOnAShuffledChain) {
  Random random(2);
  const Matrix matrix = laplacian(shuffled(path(300), random));
  const Eigen::IncompleteCholesky<double, Eigen::Lower, GpsRcmOrdering<int>> ordered(matrix);
  EXPECT_LT(relative_residual(ordered, matrix), 1e-12) << "only an order without fill drops nothing";
}

TEST(EigenCholesky, MdfHalvesTheIterationsOnAShuffledMeshWithStrongLines) {
  Random random(3);
  Matrix matrix = laplacian(grid(40, 40, 1, true), 1e-4) + 1000 * laplacian(copies(path(40), 40), 0);
  const Permutation shuffle = random_permutation(1600, random);
  const Eigen::PermutationMatrix<Eigen::Dynamic> order(
      Eigen::Map<const Eigen::VectorXi>(shuffle.new_of_old().data(), 1600));
  matrix = Matrix(order * matrix * order.transpose());
  const auto iterations = [&](auto ordering) {
    using Factor = Eigen::IncompleteCholesky<double, Eigen::Lower, decltype(ordering)>;
    const Eigen::ConjugateGradient<Matrix, Eigen::Lower, Factor> solver(matrix);
    EXPECT_LT(relative_residual(solver, matrix), 1e-8);
    return solver.iterations();
  };
  EXPECT_LT(2 * iterations(MdfOrdering<int>()), iterations(Eigen::AMDOrdering<int>()));
}

TEST(EigenGraph, ReadsViewsExpressionsAndUncompressedStorage) {
  Matrix matrix(4, 4);
  matrix.insert(2, 0) = matrix.insert(1, 3) = 1;
  EXPECT_EQ(edges_of(graph_of(matrix)), Edges({{2, 0}, {3, 1}}));
  EXPECT_EQ(edges_of(graph_of(matrix.selfadjointView<Eigen::Lower>())), Edges({{2, 0}}));
  EXPECT_EQ(edges_of(graph_of(matrix.selfadjointView<Eigen::Upper>())), Edges({{3, 1}}));
  EXPECT_EQ(edges_of(graph_of(matrix.topLeftCorner(3, 3))), Edges({{2, 0}}));
  EXPECT_EQ(graph_of(Matrix()).size(), 0);
}

TEST(EigenGraph, RefusesBadMatrices) {
  LevelNdOrdering<int>::PermutationType permutation;
  EXPECT_THAT([&] { LevelNdOrdering<int>()(Matrix(3, 4), permutation); }, fails_with("not square"));
  Matrix broken = laplacian(path(3));
  broken.innerIndexPtr()[1] = 3;
  EXPECT_THAT([&] { graph_of(broken); }, fails_with("out of range"));
  broken.uncompress();
  EXPECT_THAT([&] { graph_of(broken); }, fails_with("out of range"));
  std::int64_t none = 0;
  const Eigen::Map<Eigen::SparseMatrix<double, Eigen::ColMajor, std::int64_t>> huge(1LL << 31, 1LL << 31, 0,
                                                                                    &none, nullptr, nullptr);
  EXPECT_THAT([&] { graph_of(huge); }, fails_with<std::length_error>("2147483648 rows"));
}

TEST(EigenCholesky, LdltSolvesASaddlePointUnlessValuesAreIgnored) {
  for (const ValuedMatrix& values : {darcy(grid(7, 7, 7)), interleaved_stokes(grid(9, 9))}) {
    const ValuedMatrix::Arrays lower = values.arrays(true);
    using Matrix = Eigen::SparseMatrix<std::complex<double>>;
    const Matrix triangle = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(
                                values.size(), values.size(), lower.offsets.back(), lower.offsets.data(),
                                lower.indices.data(), lower.values.data())
                                .cast<std::complex<double>>();
    const Eigen::SimplicialLDLT<Matrix, Eigen::Lower, LevelNdOrdering<int>> solver(triangle);
    ASSERT_EQ(solver.info(), Eigen::Success);
    EXPECT_LT(relative_residual(solver, Matrix(triangle.selfadjointView<Eigen::Lower>())), 1e-12);
    EXPECT_NE(
        (Eigen::SimplicialLDLT<Matrix, Eigen::Lower, PatternOnly<LevelNdOrdering<int>>>(triangle).info()),
        Eigen::Success);
  }
}

using Ldlt = Eigen::SimplicialLDLT<Matrix, Eigen::Lower, LevelNdOrdering<int>>;

Matrix matrix_of(const ValuedMatrix& values) {
  const ValuedMatrix::Arrays arrays = values.arrays();
  return Eigen::Map<const Matrix>(values.size(), values.size(), arrays.offsets.back(), arrays.offsets.data(),
                                  arrays.indices.data(), arrays.values.data());
}

template <class Solver>
bool solves(const Solver& solver, const Matrix& matrix, double tolerance = 1e-10) {
  if (solver.info() != Eigen::Success) return false;
  const Eigen::VectorXd right_side = matrix * Eigen::VectorXd::Random(matrix.rows());
  const Eigen::VectorXd solution = solver.solve(right_side);
  const double norm = (matrix.cwiseAbs() * Eigen::VectorXd::Ones(matrix.rows())).maxCoeff();
  return solution.allFinite() && (matrix * solution - right_side).lpNorm<Eigen::Infinity>() <=
                                     tolerance * norm * solution.lpNorm<Eigen::Infinity>();
}

/// What the order achieves alone, as it does for callers in C and Python. SimplicialCholesky has no check.
TEST(EigenCholesky, TheOrderAloneSolvesNearlyEveryMixtureOfFloatingParts) {
  constexpr int kCases = 150;
  int solved = 0;
  for (int seed = 0; seed < kCases; ++seed) {
    const Matrix matrix = matrix_of(saddle_mixture(seed, 0, seed % 15 == 0 ? 4000 : 200).matrix);
    solved +=
        int{solves(Eigen::SimplicialCholesky<Matrix, Eigen::Lower, LevelNdOrdering<int>>(matrix), matrix)};
  }
  EXPECT_GE(solved, 0.96 * kCases);
}

TEST(EigenCholesky, LdltIsRightOrElseEigensOwn) {
  for (int seed = 0; seed < 100; ++seed) {
    Ldlt solver;
    for (int variant = 0; variant < 2; ++variant) {
      const Matrix matrix = matrix_of(saddle_mixture(seed, variant, 150).matrix);
      if (variant == 0) solver.analyzePattern(matrix);
      solver.factorize(matrix);
      if (solves(Eigen::SimplicialLDLT<Matrix>(matrix), matrix, 1e-12))
        EXPECT_TRUE(solves(solver, matrix)) << seed;
      if (!solves(solver, matrix, 1e-6))
        EXPECT_EQ(solver.permutationP().indices(),
                  Eigen::SimplicialLDLT<Matrix>(matrix).permutationP().indices())
            << seed;
    }
  }
}

template <class Solver, class Alone>
void expect_as_alone(const Solver& solver, const Alone& alone) {
  EXPECT_EQ(solver.info(), alone.info());
  EXPECT_EQ(solver.permutationP().indices(), alone.permutationP().indices());
}

TEST(EigenCholesky, AFactorThatNoOrderMendsIsEigensOwn) {
  Matrix matrix = laplacian(grid(8, 7, 1, true));
  matrix.diagonal().setConstant(1e-30);
  const Eigen::SimplicialLDLT<Matrix> alone(matrix);
  ASSERT_FALSE(solves(alone, matrix, 1e-6));
  expect_as_alone(Ldlt(matrix), alone);
  expect_as_alone(Eigen::SimplicialLDLT<Matrix, Eigen::Lower, GpsRcmOrdering<int>>(matrix), alone);
}

TEST(EigenCholesky, AShiftedFactorIsNotChecked) {
  const Matrix matrix = laplacian(mesh());
  Ldlt solver;
  solver.setShift(3);
  EXPECT_TRUE(solves(solver.compute(matrix), laplacian(mesh(), 4)));
  EXPECT_EQ(solver.matrixL().nestedExpression().nonZeros() + mesh().size(), predicted(level_nd(mesh())));
}

TEST(EigenCholesky, ARegularisedSaddlePointIsNoFailure) {
  const ValuedMatrix coupling = diffusion(grid(12, 12), 1);
  ValuedMatrix values{std::vector<std::map<Vertex, double>>(288)};
  for (Vertex row = 0; row < 144; ++row) {
    for (const auto& [column, value] : coupling.rows[row]) values.set(row, 144 + column, value);
    values.set(row, row, 1e-10);
    values.set(144 + row, 144 + row, -1e-10);
  }
  const Matrix matrix = matrix_of(values);
  const Ldlt solver(matrix);
  EXPECT_TRUE(solves(solver, matrix));
  EXPECT_TRUE(Matrix(solver.solve(matrix)).toDense().isIdentity(1e-9));
}

TEST(EigenCholesky, ASingularSystemWithoutASolutionIsAFailure) {
  Matrix matrix = matrix_of(closed_flow(grid(9, 8)));
  ASSERT_FALSE(solves(Eigen::SimplicialLDLT<Matrix>(matrix), matrix));
  const Ldlt solver(matrix);
  EXPECT_TRUE(solves(solver, matrix));
  EXPECT_TRUE(solver.solve(Eigen::VectorXd::Ones(matrix.rows())).eval().hasNaN());
  EXPECT_EQ(solver.info(), Eigen::NumericalIssue);
  EXPECT_TRUE(solver.solve(Eigen::VectorXd(matrix.col(3)))
                  .eval()
                  .isApprox(solver.solve(matrix.col(3)).eval().toDense()));
  EXPECT_EQ(solver.info(), Eigen::Success);
}

TEST(EigenCholesky, ABadMatrixDecidesNothingAboutTheNext) {
  Eigen::SimplicialLLT<Matrix, Eigen::Lower, LevelNdOrdering<int>> solver(laplacian(mesh()));
  const Eigen::VectorXi ours = solver.permutationP().indices();
  for (const double shift : {std::nan(""), 0.0, -1.0}) {
    solver.factorize(laplacian(mesh(), shift));
    if (shift < 0) {
      EXPECT_EQ(solver.info(), Eigen::NumericalIssue);
      EXPECT_EQ(solver.permutationP().indices(), ours) << "no order mends an indefinite matrix";
    } else {
      expect_as_alone(solver, Eigen::SimplicialLLT<Matrix>(laplacian(mesh(), shift)));
    }
    solver.factorize(laplacian(mesh()));
    EXPECT_EQ(solver.permutationP().indices(), ours) << shift;
  }
}

TEST(EigenCholesky, TakesItsOrderFromAReorderer) {
  using Doubles = Eigen::SparseMatrix<double>;
  Eigen::SimplicialLLT<Doubles, Eigen::Lower, LevelNdOrdering<int>> cholesky;
  Reorderer reorderer;
  const Sequence next = local_refinement(grid(30, 30, 1, true));
  Doubles matrix;
  for (int step = 0; step < 5; ++step) {
    const Graph graph = next();
    std::vector<Eigen::Triplet<double>> entries;
    for (const auto& [one, other] : edges_of(graph))
      entries.emplace_back(std::max(one, other), std::min(one, other), -1);
    for (Vertex row = 0; row < graph.size(); ++row) entries.emplace_back(row, row, 99);
    matrix.resize(graph.size(), graph.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    analyze_pattern(cholesky, matrix, reorderer);
    cholesky.factorize(matrix);
    EXPECT_EQ(cholesky.matrixL().nestedExpression().nonZeros(), reorderer.factor_size().nonzeros);
  }
  EXPECT_THROW(analyze_pattern(cholesky, matrix, reorderer, std::vector<Vertex>(2)), std::invalid_argument);
  Eigen::SimplicialLLT<Doubles> with_amd;
  EXPECT_THROW(analyze_pattern(with_amd, matrix, reorderer), std::invalid_argument);
}

}  // namespace
}  // namespace terrace::testing
