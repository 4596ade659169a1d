#include "compare/comparison.hpp"

#include <algorithm>
#include <filesystem>

#include "compare/advice.hpp"
#include "compare/numbers.hpp"
#include "compare/petsc_session.hpp"
#include "compare/progress.hpp"
#include "compare/time_limit.hpp"
#include "terrace/discarded_fill.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::compare {
namespace {

/// A shorter factorisation is mostly overhead, and says little about the rate of a longer one.
constexpr double kTellingSeconds = 0.2;
constexpr double kComplexCost = 4;
/// A larger backward error is the trace of a pivot that only rounding kept from zero.
constexpr double kSoundResidual = 1e-10;

/// Carries out a plan on one matrix.
class Run {
 public:
  Run(const std::string& file, const files::StoredMatrix& matrix, const Graph& graph, const Plan& plan)
      : matrix_(matrix),
        graph_(graph),
        plan_(plan),
        label_(": " + std::filesystem::path(file).filename().string()),
        comparison_{file, matrix.format, graph.size(), graph.edge_count(),
                    {},   matrix.notes,  plan.solver,  plan.options} {
    comparison_.is_complex = matrix.field == files::Field::Complex;
    const auto is_on_diagonal = [](const files::Entry& entry) { return entry.row == entry.column; };
    comparison_.lacks_diagonal =
        std::count_if(matrix.entries.begin(), matrix.entries.end(), is_on_diagonal) < matrix.size;
  }

  Comparison finish() && {
    const bool is_unsymmetric = assemble();
    order_all();
    if (!plan_.is_symbolic && system_) try_to_solve([&] { factor_all(); });
    if (!plan_.is_symbolic && is_unsymmetric)
      try_to_solve([&] { factor_by_lu(system_of(matrix_, Use::Lu)); });
    comparison_.is_unsolved = !plan_.is_symbolic && !system_;
    predict_unmeasured();
    if (plan_.is_advised && comparison_.lu_results.empty() && !is_iterative()) {
      try_upgrade();
      try_supernodal();
    }
    return std::move(comparison_);
  }

 private:
  [[nodiscard]] bool is_iterative() const { return plan_.solver->is("ilu"); }
  [[nodiscard]] double first_rate(const Solver& solver) const {
    return solver.flops_per_second / (comparison_.is_complex ? kComplexCost : 1);
  }

  /// Returns whether the matrix is too unsymmetric for the solver.
  bool assemble() {
    if (is_iterative()) {
      real_system(system_.emplace(system_of(matrix_, Use::Ilu)), "ilu");
      return false;
    }
    const bool is_unsymmetric = (!plan_.is_symbolic || is_saddle_point(matrix_)) &&
                                try_to_solve([&] { system_ = system_of(matrix_); });
    comparison_.is_saddle_point = system_ && is_saddle_point(matrix_);
    return is_unsymmetric;
  }

  void order_all() {
    for (const Contender* contender : plan_.contenders) {
      try {
        const Progress progress("ordering with " + contender->name + label_);
        comparison_.results.push_back(measure(*contender, plan_.options));
      } catch (const std::bad_alloc&) {
        comparison_.notes.push_back(contender->name + " is left out: memory ran out");
      } catch (const std::exception& error) {
        comparison_.notes.push_back(contender->name + " is left out: " + error.what());
      }
    }
    if (comparison_.results.empty()) throw std::runtime_error(comparison_.notes.back());
  }

  [[nodiscard]] TimedOrder order_by_values() const {
    const Eigen::SparseMatrix<double, Eigen::RowMajor> rows = real_system(*system_, "ilu").matrix;
    TimedOrder order;
    order.seconds = seconds_of([&] {
      order.permutation = minimum_discarded_fill(
          detail::checked_copy(rows.rows(), rows.outerIndexPtr(), rows.innerIndexPtr(), rows.valuePtr()),
          false);
    });
    return order;
  }

  [[nodiscard]] Result measure(const Contender& contender, const Options& options) const {
    const bool needs_placing = comparison_.is_saddle_point && !plan_.solver->pivots;
    const bool is_placed = needs_placing && contender.name == "levelnd";
    if (contender.name == "nd" || contender.name == "rcm")
      start_petsc();  // Once, and not in each child process.
    TimedOrder order = order_within(plan_.most_seconds, [&] {
      TimedOrder found = contender.order ? contender.order(graph_, options) : order_by_values();
      const auto place = [&](const auto& system) {
        found.permutation = place_constraints(graph_, found.permutation, system.matrix.outerIndexPtr(),
                                              system.matrix.innerIndexPtr(), system.matrix.valuePtr());
      };
      if (is_placed) found.seconds += seconds_of([&] { std::visit(place, *system_); });
      return found;
    });
    const FactorSize factor = factor_size(graph_, order.permutation);
    const Envelope band = envelope(graph_, order.permutation);
    return {&contender,   std::move(order.permutation), factor, band, order.seconds,
            std::nullopt, needs_placing && !is_placed};
  }

  /// Why a factorisation is not to be tried; empty if it is.
  [[nodiscard]] std::string obstacle(const FactorSize& factor, double flops_per_second) const {
    if (is_iterative()) return "";
    const double entry_bytes = sizeof(int) + (comparison_.is_complex ? sizeof(files::Value) : sizeof(double));
    const double gibibytes = static_cast<double>(factor.nonzeros) * entry_bytes / kBytesPerGibibyte;
    const double seconds = factor.flops / flops_per_second;
    if (factor.nonzeros > std::numeric_limits<int>::max())
      return "its factor is too large for 32-bit indices";
    if (gibibytes > plan_.most_gibibytes) {
      return "its factor would take about " + significant(gibibytes, 2) + " GiB, above the limit of " +
             significant(plan_.most_gibibytes) + " (see --max-memory)";
    }
    if (seconds <= plan_.most_seconds) return "";
    return "it would take about " + significant(seconds, 2) + " s, above the limit of " +
           significant(plan_.most_seconds) + " (see --max-seconds)";
  }

  /// Calls `solve` within the limits, and notes why it gave no result. After a breakdown, the residual is
  /// infinite.
  template <class Solve>
  std::optional<Factorization> attempt(const std::string& subject, const std::string& obstacle,
                                       const Solve& solve) {
    std::string note = " was skipped: " + obstacle;
    std::optional<Factorization> result;
    try {
      const Progress progress(subject + label_);
      if (obstacle.empty()) return within(plan_.most_seconds, solve);
    } catch (const std::bad_alloc&) {
      note = " was skipped: memory ran out";
    } catch (const OutOfTime& error) {
      note = std::string(" did not end: ") + error.what();
    } catch (const Breakdown& error) {
      note = std::string(" failed: ") + error.what();
      result.emplace().residual = std::numeric_limits<double>::infinity();
    }
    comparison_.notes.push_back(subject + note);
    return result;
  }

  /// The cheapest go first, and their times predict the dearer ones.
  void factor_all() {
    std::vector<Result*> queue;
    queue.reserve(comparison_.results.size());
    for (Result& result : comparison_.results) queue.push_back(&result);
    std::stable_sort(queue.begin(), queue.end(), [](const Result* one, const Result* other) {
      return one->factor.flops < other->factor.flops;
    });
    if (!plan_.solver->is("eigen") && !plan_.solver->is("cholmod")) start_petsc();
    double rate = first_rate(*plan_.solver);
    for (Result* result : queue) {
      const std::string subject =
          (is_iterative() ? "the solve under " : "the factorisation under ") + result->contender->name;
      const std::string cause = obstacle(result->factor, rate);
      const std::optional<Factorization> solved =
          attempt(subject, cause, [&] { return plan_.solver->solve(*system_, result->permutation); });
      result->has_failed = solved ? solved->has_failed() : is_iterative();
      if (!solved && cause.empty()) result->factor_seconds = plan_.most_seconds;
      if (!solved || std::isinf(solved->residual)) continue;
      result->solved = solved;
      if (solved->residual <= kSoundResidual) result->may_break_down = false;
      if (solved->seconds > kTellingSeconds) rate = result->factor.flops / solved->seconds;
    }
  }

  void factor_by_lu(const AnySystem& system) {
    for (const LuSolver& solver : lu_solvers()) {
      std::string cause;
      try {
        const FactorSize half = within(plan_.most_seconds, [&] { return solver.predict(system); });
        cause = obstacle({2 * half.nonzeros, 2 * half.flops}, first_rate(solvers().front()));
      } catch (const OutOfTime& error) {
        cause = std::string("its ordering did not end: ") + error.what();
      }
      if (const auto solved = attempt(std::string("the LU under ") + solver.name, cause,
                                      [&] { return solver.solve(system); }))
        comparison_.lu_results.push_back({&solver, *solved});
    }
  }

  /// By the rate of the longest factorisation, or else the solver's usual one.
  void predict_unmeasured() {
    double rate = first_rate(*plan_.solver);
    double longest = 0;
    for (const Result& result : comparison_.results) {
      if (!result.solved || result.solved->seconds <= longest) continue;
      longest = result.solved->seconds;
      rate = result.factor.flops / longest;
    }
    for (Result& result : comparison_.results) {
      const double predicted = result.factor.flops > 0 && !is_iterative() ? result.factor.flops / rate : 0;
      result.factor_seconds =
          result.solved ? result.solved->seconds : std::max(result.factor_seconds, predicted);
    }
  }

  /// If levelnd is recommended, orders once more under the next preset up, unless that would take too long.
  void try_upgrade() try {
    constexpr double kMostSlowdown = 10;  // From one preset to the next.
    const Result& own = recommended(comparison_);
    Options options = plan_.options;
    if (options.preset != Preset::Fast && options.preset != Preset::Default) return;
    if (own.contender->name != "levelnd" || own.has_failed || own.factor.flops == 0 ||
        kMostSlowdown * own.ordering_seconds > plan_.most_seconds)
      return;
    options.preset = options.preset == Preset::Fast ? Preset::Default : Preset::Strong;
    const Progress progress("ordering with the next preset" + label_);
    const Result dearer = measure(*own.contender, options);
    comparison_.upgrade = {options.preset, dearer.ordering_seconds - own.ordering_seconds,
                           own.factor_seconds * (1 - dearer.factor.flops / own.factor.flops)};
  } catch (const OutOfTime&) {  // The advice does without it.
  }

  /// On a large problem, the choice of the solver can matter more than that of the ordering.
  void try_supernodal() {
    const Solver* cholmod = find_solver("cholmod");
    const Result& best = recommended(comparison_);
    if (cholmod == nullptr || plan_.is_symbolic || !system_ || comparison_.is_saddle_point ||
        best.has_failed || plan_.solver->kind != SolverKind::Simplicial ||
        best.factor_seconds < kTellingSeconds)
      return;
    try_to_solve([&] {
      const auto solved = attempt("a trial of CHOLMOD", obstacle(best.factor, first_rate(*cholmod)),
                                  [&] { return cholmod->solve(*system_, best.permutation); });
      if (solved && !solved->has_failed()) comparison_.supernodal_seconds = solved->seconds;
    });
  }

  /// Runs `work`, and turns a failure into a note. Returns whether the cause is an unsymmetric matrix.
  template <class Work>
  bool try_to_solve(const Work& work) {
    try {
      work();
    } catch (const Unsymmetric& cause) {
      comparison_.notes.emplace_back(cause.what());
      return true;
    } catch (const Unsolvable& cause) {
      comparison_.notes.push_back(std::string("not solved, symbolic figures only: ") + cause.what());
      system_.reset();
    } catch (const std::exception& error) {
      comparison_.notes.push_back(std::string("the solver stopped: ") + error.what());
    }
    return false;
  }

  const files::StoredMatrix& matrix_;
  const Graph& graph_;
  const Plan& plan_;
  std::string label_;
  Comparison comparison_;
  std::optional<AnySystem> system_;
};

}  // namespace

Comparison compare_orderings(const std::string& file, const files::StoredMatrix& matrix, const Graph& graph,
                             const Plan& plan) {
  return Run(file, matrix, graph, plan).finish();
}

}  // namespace terrace::compare
