#include "compare/comparison.hpp"

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <thread>

#include "compare/numbers.hpp"
#include "compare/progress.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::compare {
namespace {

/// A shorter factorisation is mostly overhead, and says little about the rate of a longer one.
constexpr double kTellingSeconds = 0.2;
constexpr double kComplexCost = 4;
/// A larger backward error is the trace of a pivot that only rounding kept from zero.
constexpr double kSoundResidual = 1e-10;
/// Smaller graphs are ordered on one thread, or too soon for their time to matter.
constexpr Offset kEdgesWorthWaitingFor = 10'000;

/// OpenBLAS's threads spin for a while after loading and after each call, and would take the cores from
/// whichever ordering is timed first.
void wait_for_idle_threads() {
  constexpr int kMostNaps = 30;
  constexpr std::chrono::duration<double> kNap(0.01);
  for (int nap = 0; nap < kMostNaps; ++nap) {
    const std::clock_t before = std::clock();
    std::this_thread::sleep_for(kNap);
    if (static_cast<double>(std::clock() - before) < CLOCKS_PER_SEC * kNap.count() / 10) return;
  }
}

/// `saddle` is the system if it is a saddle point and the solver does not pivot.
Result measure(const Contender& contender, const Graph& graph, const Options& options,
               const AnySystem* saddle) {
  TimedOrder order = contender.order(graph, options);
  const bool is_placed = saddle != nullptr && contender.name == "levelnd";
  const auto place = [&](const auto& system) {
    order.permutation = place_constraints(graph, order.permutation, system.matrix.outerIndexPtr(),
                                          system.matrix.innerIndexPtr(), system.matrix.valuePtr());
  };
  if (is_placed) order.seconds += seconds_of([&] { std::visit(place, *saddle); });
  const FactorSize factor = factor_size(graph, order.permutation);
  const Envelope band = envelope(graph, order.permutation);
  return {&contender,   std::move(order.permutation),   factor, band, order.seconds,
          std::nullopt, saddle != nullptr && !is_placed};
}

/// Why a factorisation is not to be tried; empty if it is.
std::string obstacle(const FactorSize& factor, bool is_complex, double flops_per_second, const Plan& plan) {
  const double entry_bytes = sizeof(int) + (is_complex ? sizeof(files::Value) : sizeof(double));
  const double gibibytes = static_cast<double>(factor.nonzeros) * entry_bytes / kBytesPerGibibyte;
  const double seconds = factor.flops / flops_per_second;
  if (factor.nonzeros > std::numeric_limits<int>::max()) return "its factor is too large for 32-bit indices";
  if (gibibytes > plan.most_gibibytes) {
    return "its factor would take about " + significant(gibibytes, 2) + " GiB, above the limit of " +
           significant(plan.most_gibibytes) + " (see --max-memory)";
  }
  if (seconds <= plan.most_seconds) return "";
  return "it would take about " + significant(seconds, 2) + " s, above the limit of " +
         significant(plan.most_seconds) + " (see --max-seconds)";
}

/// The cheapest go first, and their times predict the dearer ones.
void factor_all(Comparison& comparison, const AnySystem& system, const Plan& plan, const std::string& label) {
  std::vector<Result*> queue;
  queue.reserve(comparison.results.size());
  for (Result& result : comparison.results) queue.push_back(&result);
  std::stable_sort(queue.begin(), queue.end(), [](const Result* one, const Result* other) {
    return one->factor.flops < other->factor.flops;
  });
  const bool is_complex = !std::holds_alternative<System<double>>(system);
  double rate = plan.solver->flops_per_second / (is_complex ? kComplexCost : 1);
  for (Result* result : queue) {
    const std::string& name = result->contender->name;
    std::string cause = obstacle(result->factor, is_complex, rate, plan);
    try {
      const Progress progress(("factoring under " + name).append(label));
      if (cause.empty()) result->solved = plan.solver->solve(system, result->permutation);
    } catch (const std::bad_alloc&) {
      cause = "memory ran out";
    } catch (const ZeroPivot&) {
      comparison.notes.push_back("the factorisation under " + name + " met a zero pivot");
      result->may_break_down = true;
    }
    if (result->solved && result->solved->residual <= kSoundResidual) result->may_break_down = false;
    if (!cause.empty())
      comparison.notes.push_back(cause.insert(0, "the factorisation under " + name + " was skipped: "));
    if (result->solved && result->solved->seconds > kTellingSeconds)
      rate = result->factor.flops / result->solved->seconds;
  }
}

/// That of the longest factorisation, or the solver's usual one.
double flops_per_second(const Comparison& comparison) {
  double rate = comparison.solver->flops_per_second;
  double longest = 0;
  for (const Result& result : comparison.results) {
    if (!result.solved || result.solved->seconds <= longest) continue;
    longest = result.solved->seconds;
    rate = result.factor.flops / longest;
  }
  return rate;
}

/// Orders once more under the next preset up, unless that would take too long.
void try_upgrade(Comparison& comparison, const Graph& graph, const Plan& plan, const AnySystem* saddle,
                 const std::string& label) {
  constexpr double kMostSlowdown = 10;  // From one preset to the next.
  const auto is_ours = [](const Result& result) { return result.contender->name == "levelnd"; };
  const auto own = std::find_if(comparison.results.begin(), comparison.results.end(), is_ours);
  Options options = plan.options;
  if (options.preset != Preset::Fast && options.preset != Preset::Default) return;
  if (own == comparison.results.end() || own->factor.flops == 0 ||
      kMostSlowdown * own->ordering_seconds > plan.most_seconds)
    return;
  options.preset = options.preset == Preset::Fast ? Preset::Default : Preset::Strong;
  const Progress progress("ordering with the next preset" + label);
  const Result dearer = measure(*own->contender, graph, options, saddle);
  comparison.upgrade = {options.preset, dearer.ordering_seconds - own->ordering_seconds,
                        own->factor_seconds * (1 - dearer.factor.flops / own->factor.flops)};
}

void factor_by_lu(Comparison& comparison, const AnySystem& system, const Plan& plan,
                  const std::string& label) {
  const bool is_complex = !std::holds_alternative<System<double>>(system);
  for (const LuSolver& solver : lu_solvers()) {
    const std::string name = solver.name;
    const Progress progress(("factoring by LU under " + name).append(label));
    const FactorSize half = solver.predict(system);
    std::string cause = obstacle({2 * half.nonzeros, 2 * half.flops}, is_complex,
                                 solvers().front().flops_per_second / (is_complex ? kComplexCost : 1), plan);
    if (cause.empty()) {
      comparison.lu_results.push_back({&solver, solver.solve(system)});
    } else {
      comparison.notes.push_back(cause.insert(0, "the LU under " + name + " was skipped: "));
    }
  }
}

/// Runs `work`, and turns a failure into a note. Returns whether the cause is an unsymmetric matrix.
template <class Work>
bool try_to_solve(Comparison& comparison, const Work& work) {
  try {
    work();
  } catch (const Unsymmetric& cause) {
    comparison.notes.emplace_back(cause.what());
    return true;
  } catch (const Unsolvable& cause) {
    comparison.notes.push_back(std::string("not solved, symbolic figures only: ") + cause.what());
  } catch (const std::exception& error) {
    comparison.notes.push_back(std::string("the solver stopped: ") + error.what());
  }
  return false;
}

}  // namespace

Comparison compare_orderings(const std::string& file, const files::StoredMatrix& matrix, const Graph& graph,
                             const Plan& plan) {
  Comparison comparison{file, matrix.format, graph.size(), graph.edge_count(),
                        {},   matrix.notes,  plan.solver,  plan.options};
  const std::string label = ": " + std::filesystem::path(file).filename().string();
  std::optional<AnySystem> system;
  const bool is_unsymmetric = (!plan.is_symbolic || is_saddle_point(matrix)) &&
                              try_to_solve(comparison, [&] { system = system_of(matrix); });
  comparison.is_saddle_point = system && is_saddle_point(matrix);
  const bool needs_placing = comparison.is_saddle_point && !plan.solver->pivots;
  if (graph.edge_count() > kEdgesWorthWaitingFor) wait_for_idle_threads();
  for (const Contender* contender : plan.contenders) {
    try {
      const Progress progress("ordering with " + contender->name + label);
      comparison.results.push_back(
          measure(*contender, graph, plan.options, needs_placing ? &*system : nullptr));
    } catch (const std::exception& error) {
      if (contender->is_ours) throw;
      comparison.notes.push_back(contender->name + " is left out: " + error.what());
    }
  }
  if (comparison.results.empty()) throw std::runtime_error(comparison.notes.back());
  if (!plan.is_symbolic && system)
    try_to_solve(comparison, [&] { factor_all(comparison, *system, plan, label); });
  if (!plan.is_symbolic && is_unsymmetric)
    try_to_solve(comparison, [&] { factor_by_lu(comparison, system_of(matrix, false), plan, label); });
  const double rate = flops_per_second(comparison);
  for (Result& result : comparison.results)
    result.factor_seconds = result.solved ? result.solved->seconds : result.factor.flops / rate;
  if (plan.is_advised && comparison.lu_results.empty())
    try_upgrade(comparison, graph, plan, needs_placing ? &*system : nullptr, label);
  return comparison;
}

}  // namespace terrace::compare
