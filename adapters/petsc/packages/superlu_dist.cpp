// SuperLU_DIST takes no order through PETSc, but keeps the natural one. So it factors P A P^T, and each solve
// is permuted on its way in and out.
#include <cstdio>

#include "petsc/ordering/global_ordering.hpp"
#include "petsc/ordering/stored_rows.hpp"
#include "petsc/packages/package.hpp"
#include "pivoting/saddle/diagonal.hpp"

namespace terrace::adapters {
namespace {

constexpr const char* kOrderOption = "mat_superlu_dist_colperm";
constexpr const char* kMatchingOption = "mat_superlu_dist_rowperm";
/// Its solve recurses down the elimination tree, and overflows a stack of 8 MB at some 11,000 supernodes.
constexpr Vertex kMostDepth = 2000;

/// Whether this build of SuperLU_DIST matches rows to columns by default. The upstream build does, but
/// Debian's and conda-forge's lack the code for it. PETSc reveals a factor's settings only through a viewer.
bool matches_rows_by_default() {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
  if (!file) return true;
  // PETSc 3.18 crashes some time after two of these solvers have shared a communicator.
  MPI_Comm rank = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split(MPI_COMM_SELF, 0, 0, &rank));
  {
    const auto [matrix, factor] = analyse_identity(MATSOLVERSUPERLU_DIST, rank, 1, nullptr);
    Owned<PetscViewer> viewer;
    check(MatLUFactorNumeric(factor, matrix, nullptr));
    check(PetscViewerASCIIOpenWithFILE(PETSC_COMM_SELF, file.get(), viewer.place()));
    check(PetscViewerPushFormat(viewer, PETSC_VIEWER_ASCII_INFO));
    check(MatView(factor, viewer));
    check(PetscViewerPopFormat(viewer));
  }
  check_mpi(MPI_Comm_free(&rank));
  std::string text(std::ftell(file.get()), ' ');
  std::rewind(file.get());
  return std::fread(text.data(), 1, text.size(), file.get()) == 0 ||
         text.find("NOROWPERM") == std::string::npos;
}

bool is_set(const Problem& problem, const char* name) {
  return is_option_on(("-" + problem.prefix + name).c_str(), false);
}

/// The matrix that SuperLU_DIST gets: permuted by our order, and with a full diagonal, because SuperLU_DIST
/// ends the process if a pivot is not stored. It makes its own copy, so the result need not be kept.
Owned<Mat> as_factored(const Factor& factor, Mat matrix) {
  Owned<Mat> result(matrix);
  if (IS order = factor.analysis.order) check(MatPermute(matrix, order, order, result.place()));
  result = copy_with_diagonal(result);
  check(MatPropagateSymmetryOptions(matrix, result));
  check(MatSetErrorIfFailure(result, raises_on_failure(matrix) ? PETSC_TRUE : PETSC_FALSE));
  return result;
}

struct SuperLuDist final : Package {
  SuperLuDist() : Package(MATSOLVERSUPERLU_DIST, detail::SolverOrdering::Supernodal, false, false) {}

  [[nodiscard]] std::string find_obstacle(const Problem& problem) const override {
    constexpr const char* kParallelAnalysis = "mat_superlu_dist_parsymbfact";
    if (problem.option(kOrderOption).value_or("natural") != "natural")
      return problem.overruled_by(kOrderOption);
    if (is_set(problem, kParallelAnalysis) && rank_count(ranks_of(problem.matrix)) > 1)
      return problem.overruled_by(kParallelAnalysis);
    // Moving heavy entries to the diagonal would tear our order apart.
    static const bool by_default = matches_rows_by_default();  // It cannot change, so it is found once.
    const std::optional<std::string> matching = problem.option(kMatchingOption);
    const bool matches_rows = matching ? matching != "norowperm" : by_default;
    if (!matches_rows || survey_diagonal(rows_of(problem.matrix)).has_largest_product) return {};
    return "SuperLU_DIST may exchange rows of this matrix, after which its own ordering is better; -" +
           problem.prefix + kMatchingOption + " NOROWPERM keeps ours";
  }

  std::string analyse(Factor& factor, Analysis analysis) const override {
    auto& state = factor.analysis;
    GlobalRequest request{factor.ordering, {prefix_of(factor.handle), factor.preconditioner.lock().get()}};
    request.most_depth = kMostDepth;
    state.order = order_globally(analysis.matrix, request);
    check(MatCreateVecs(analysis.matrix, state.permuted[0].place(), state.permuted[1].place()));
    check(
        VecScatterCreate(state.permuted[0], state.order, state.permuted[1], nullptr, state.scatter.place()));
    // Its symbolic operation reads no entries.
    factor.analyse({analysis.matrix, nullptr, nullptr, analysis.settings}, kOrderOption, "NATURAL");
    show_ordering(factor.handle, true);
    return notice_of_band(factor.ordering, "SuperLU_DIST");
  }

  void factor(const Factor& factor, Mat matrix, MatFactorInfo settings) const override {
    Package::factor(factor, as_factored(factor, matrix), settings);
  }

  [[nodiscard]] bool is_inexact(const Problem& problem, const MatFactorInfo& /*settings*/) const override {
    return is_set(problem, "mat_superlu_dist_replacetinypivot");
  }
};

}  // namespace

const Package& superlu_dist_package() {
  static const SuperLuDist package;
  return package;
}

}  // namespace terrace::adapters
