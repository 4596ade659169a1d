// terrace::SparseLU beside Eigen's SparseLU with COLAMD, KLU and UMFPACK, on real matrices with values.
#include "compare/lu.hpp"

#include <klu.h>
#include <umfpack.h>

#include <filesystem>

#include "benchmarks/benchmarks.hpp"
#include "files/readers.hpp"

namespace terrace::benchmarks {
namespace {

using compare::AnySystem;
using compare::Factorization;

Factorization solve_by_klu(const AnySystem& any) {
  compare::System<double> system = compare::real_system(any, "klu");
  auto& matrix = system.matrix;
  const auto size = static_cast<int>(matrix.rows());
  klu_common common;
  klu_defaults(&common);
  klu_symbolic* symbolic = nullptr;
  klu_numeric* numeric = nullptr;
  const double seconds = seconds_of([&] {
    symbolic = klu_analyze(size, matrix.outerIndexPtr(), matrix.innerIndexPtr(), &common);
    numeric =
        klu_factor(matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr(), symbolic, &common);
  });
  if (numeric == nullptr) throw std::runtime_error("KLU failed");
  Eigen::VectorXd solution = system.right_side;
  klu_solve(symbolic, numeric, size, 1, solution.data(), &common);
  const std::int64_t entries = std::int64_t{numeric->lnz} + numeric->unz + numeric->nzoff;
  klu_free_numeric(&numeric, &common);
  klu_free_symbolic(&symbolic, &common);
  return {entries, seconds, system.backward_error(solution)};
}

Factorization solve_by_umfpack(const AnySystem& any) {
  const compare::System<double>& system = compare::real_system(any, "umfpack");
  const auto size = static_cast<int>(system.matrix.rows());
  const int* offsets = system.matrix.outerIndexPtr();
  const int* rows = system.matrix.innerIndexPtr();
  const double* values = system.matrix.valuePtr();
  std::array<double, UMFPACK_INFO> info{};
  void* symbolic = nullptr;
  void* numeric = nullptr;
  const double seconds = seconds_of([&] {
    umfpack_di_symbolic(size, size, offsets, rows, values, &symbolic, nullptr, nullptr);
    umfpack_di_numeric(offsets, rows, values, symbolic, &numeric, nullptr, info.data());
  });
  if (numeric == nullptr) throw std::runtime_error("UMFPACK failed");
  Eigen::VectorXd solution(size);
  umfpack_di_solve(UMFPACK_A, offsets, rows, values, solution.data(), system.right_side.data(), numeric,
                   nullptr, nullptr);
  umfpack_di_free_numeric(&numeric);
  umfpack_di_free_symbolic(&symbolic);
  return {std::llround(info[UMFPACK_LNZ] + info[UMFPACK_UNZ]), seconds, system.backward_error(solution)};
}

/// The quickest of the runs that fit in a second.
Factorization quickest(Factorization (*solve)(const AnySystem&), const AnySystem& system) {
  Factorization best = solve(system);
  for (int run = 1; run < kRuns && run * best.seconds < 1; ++run)
    best.seconds = std::min(best.seconds, solve(system).seconds);
  return best;
}

}  // namespace

void lu(const Paths& paths) {
  const std::array peers{compare::lu_solvers().back().solve, solve_by_klu, solve_by_umfpack};
  std::array<std::array<GeometricMean, 2>, peers.size()> means;
  Grid grid{{"matrix", "entries", "seconds", "error", "entries/colamd", "time/colamd", "entries/klu",
             "time/klu", "entries/umfpack", "time/umfpack"}};
  for (const std::string& path : paths) {
    const AnySystem system = compare::system_of(files::read_matrix(path), compare::Use::Lu);
    const Factorization ours = quickest(compare::lu_solvers().front().solve, system);
    const std::string name = std::filesystem::path(path).filename();
    grid.push_back({name.substr(0, name.find('.')), std::to_string(ours.nonzeros), fixed(ours.seconds, 4),
                    compare::scientific(ours.residual, 1)});
    for (std::size_t peer = 0; peer < peers.size(); ++peer) {
      const Factorization theirs = quickest(peers[peer], system);
      const std::array ratios{static_cast<double>(ours.nonzeros) / static_cast<double>(theirs.nonzeros),
                              ours.seconds / theirs.seconds};
      for (const int figure : {0, 1}) {
        means[peer][figure].add(ratios[figure]);
        grid.back().push_back(fixed(ratios[figure], 2));
      }
    }
  }
  grid.push_back({"geometric mean", "", "", ""});
  for (const auto& [entries, seconds] : means)
    grid.back().insert(grid.back().end(), {entries.text(), seconds.text()});
  print(grid);
}

}  // namespace terrace::benchmarks
