#include "petsc/ordering/request.hpp"

#include <chrono>
#include <limits>
#include <numeric>
#include <tuple>

#include "base/support/profile.hpp"
#include "base/support/thread_count.hpp"
#include "terrace/reorderer.hpp"

namespace terrace::adapters {
namespace {

constexpr std::array<const char*, 4> kPresetNames{"fast", "default", "strong", "auto"};

struct KeptReorderer {
  static constexpr const char* kName = "TerraceReorderer";
  Options options;
  std::optional<Reorderer> reorderer;

  Permutation order(const Graph& graph, const Options& wanted) {
    const auto fields = [](const Options& of) {
      return std::tie(of.preset, of.threads, of.seed, of.exact_endpoints, of.last, of.factorizations,
                      of.solver);
    };
    if (!reorderer || fields(options) != fields(wanted)) {
      reorderer.reset();
      reorderer.emplace(options = wanted);
    }
    return reorderer->order(graph);
  }
};

PetscLogEvent& ordering_event() {
  static PetscLogEvent event = 0;
  return event;
}

/// Ranks usually have one core each, so threads of their own would fight over it.
int default_threads() {
  return rank_count(PETSC_COMM_WORLD) > 1 && !detail::environment_names_threads() ? 1 : 0;
}

/// PetscOptionsBegin costs as much as ordering a small matrix, so it is skipped unless one of our options is
/// set.
bool may_have_options(PetscOptions database, const char* prefix) {
  for (const char* name : {"-mat_ordering_terrace_preset", "-mat_ordering_terrace_factorizations",
                           "-mat_ordering_terrace_threads", "-mat_ordering_terrace_seed",
                           "-mat_ordering_terrace_exact_endpoints", "-mat_ordering_terrace_saddle_point",
                           "-mat_ordering_terrace_reuse", "-mat_ordering_terrace_view"}) {
    if (result_of<PetscBool>(PetscOptionsHasName, database, prefix, name) == PETSC_TRUE) return true;
  }
  return false;
}

}  // namespace

void Request::register_event() {
  check(MatInitializePackage());
  check(PetscLogEventRegister("TerraceOrdering", MAT_CLASSID, &ordering_event()));
}

void Request::list_options() {
  if (result_of<PetscBool>(PetscOptionsHasHelp, nullptr) == PETSC_FALSE) return;
  check(PetscPrintf(
      PETSC_COMM_WORLD,
      "Terrace options:\n"
      "  -pc_factor_mat_ordering_type <levelnd,gpsrcm,sloan,mdf>: levelnd for LU and Cholesky, gpsrcm for a "
      "narrow band, sloan for a small profile, mdf for ILU and ICC\n"
      "  -terrace_enable: Give levelnd to every direct solver that names no ordering and can gain\n"
      "  -terrace_mumps <true>: false makes MUMPS keep its own ordering\n"));
  Request defaults;
  defaults.saddle_point_ = PETSC_TRUE;
  if (own_rank(PETSC_COMM_WORLD) == 0) check(defaults.read_under(nullptr, ""));
}

void Request::read_options(Mat matrix, const char* type, const SolverTraits& solver) {
  const std::string_view name = type == nullptr ? "(null)" : type;
  ordering_ = name == kMdf.name ? &kMdf : &find_ordering(name);
  options_.threads = default_threads();
  options_.solver = solver.kind;
  if (attached<DefaultOrdering>(solver.preconditioner)) options_.preset = Preset::Auto;
  saddle_point_ = solver.does_pivoting ? PETSC_FALSE : PETSC_TRUE;
  auto* database = result_of<PetscOptions>(PetscObjectGetOptions, as_object(matrix));
  const auto read = [&](const std::string& prefix) {
    if (may_have_options(database, prefix.c_str())) check(read_under(database, prefix.c_str()));
  };
  const std::string prefix = prefix_of(matrix);
  if (!prefix.empty() && is_option_on(kEnableOption, false)) read("");
  read(prefix);
  if (solver.prefix.value_or(prefix) != prefix) read(*solver.prefix);
  options_.factorizations = std::min<std::int64_t>(options_.factorizations, std::numeric_limits<int>::max()) *
                            solver.relative_flop_time;
  if (!is_dissection()) saddle_point_ = reuse_ = PETSC_FALSE;
  reorderer_owner_ = solver.preconditioner != nullptr ? as_object(solver.preconditioner) : as_object(matrix);
}

PetscErrorCode Request::read_under(PetscOptions database, const char* prefix) {
  PetscFunctionBeginUser;
  PetscInt threads = options_.threads;
  auto seed = static_cast<PetscInt>(options_.seed);
  auto factorizations = static_cast<PetscInt>(options_.factorizations);
  auto preset = static_cast<PetscInt>(options_.preset);
  PetscBool names_preset = PETSC_FALSE;
  PetscBool exact = options_.exact_endpoints ? PETSC_TRUE : PETSC_FALSE;
  // Not PetscObjectOptionsBegin: only one rank of a distributed matrix may get here.
  PetscOptionsBegin(PETSC_COMM_SELF, *prefix == '\0' ? nullptr : prefix, "Terrace ordering options", "Mat");
  PetscOptionsObject->options = database;
  PetscCall(PetscOptionsEList("-mat_ordering_terrace_preset", "Time spent on quality", nullptr,
                              kPresetNames.data(), PetscInt{kPresetNames.size()}, kPresetNames[preset],
                              &preset, &names_preset));
  if (names_preset == PETSC_TRUE) names_preset_ = PETSC_TRUE;
  PetscCall(PetscOptionsInt("-mat_ordering_terrace_factorizations", "How many the preset auto is to expect",
                            nullptr, factorizations, &factorizations, nullptr));
  PetscCall(PetscOptionsInt("-mat_ordering_terrace_threads", "Threads; 0 follows OMP_NUM_THREADS", nullptr,
                            threads, &threads, nullptr));
  PetscCall(PetscOptionsInt("-mat_ordering_terrace_seed", "Seed of the random choices", nullptr, seed, &seed,
                            nullptr));
  PetscCall(PetscOptionsBool("-mat_ordering_terrace_exact_endpoints",
                             "Use the exact pseudo-peripheral search", nullptr, exact, &exact, nullptr));
  PetscCall(PetscOptionsBool("-mat_ordering_terrace_saddle_point",
                             "Place rows with a zero or tiny diagonal so that no pivot vanishes", nullptr,
                             saddle_point_, &saddle_point_, nullptr));
  PetscCall(PetscOptionsBool("-mat_ordering_terrace_reuse",
                             "Repair the last order of levelnd when the pattern changes", nullptr, reuse_,
                             &reuse_, nullptr));
  PetscCall(PetscOptionsBool("-mat_ordering_terrace_view", "Print the predicted fill, flops and the time",
                             nullptr, view_, &view_, nullptr));
  PetscOptionsEnd();
  if (threads < 0) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
            "-mat_ordering_terrace_threads must be a positive count, or 0 to follow OMP_NUM_THREADS");
  }
  if (factorizations < 1) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
            "-mat_ordering_terrace_factorizations must be a count of 1 or more");
  }
  options_.preset = static_cast<Preset>(preset);
  options_.threads = static_cast<int>(std::min<PetscInt>(threads, std::numeric_limits<int>::max()));
  options_.factorizations = factorizations;
  options_.seed = static_cast<std::uint64_t>(seed);
  options_.exact_endpoints = exact == PETSC_TRUE;
  PetscFunctionReturn(kSuccess);
}

void Request::log(const std::function<void(const Options&)>& order) {
  const auto start = std::chrono::steady_clock::now();
  check(PetscLogEventBegin(ordering_event(), nullptr, nullptr, nullptr, nullptr));
  const AtExit end([] { return PetscLogEventEnd(ordering_event(), nullptr, nullptr, nullptr, nullptr); });
  detail::Profile profile;
  {
    const detail::ProfileScope scope(is_viewed() && is_dissection() ? &profile : nullptr);
    order(options_);
  }
  if (!profile.plans().empty()) phases_ = profile.text();
  seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Permutation Request::run(const Graph& graph) {
  if (reuses() && !attached<KeptReorderer>(reorderer_owner_)) attach<KeptReorderer>(reorderer_owner_);
  Permutation order;
  log([&](const Options& options) {
    order = reuses() ? attached<KeptReorderer>(reorderer_owner_)->order(graph, options)
                     : ordering_->compute(graph, options);
  });
  return order;
}

void Request::view(const Graph& graph, const Permutation& permutation) const {
  if (!is_viewed()) return;
  view(std::accumulate(graph.weights().begin(), graph.weights().end(), 0), factor_size(graph, permutation),
       envelope(graph, permutation));
}

void Request::view(std::int64_t rows, const FactorSize& factor, const Envelope& band) const {
  const std::string threads = options_.threads == 0 ? "default" : std::to_string(options_.threads);
  check(PetscPrintf(PETSC_COMM_SELF,
                    "Terrace %s (preset %s, threads %s): rows %lld, nnz(L) %lld, flops %.6g, bandwidth %lld, "
                    "profile %lld, time %.3g s\n%s",
                    ordering_->name, kPresetNames[static_cast<int>(options_.preset)], threads.c_str(),
                    static_cast<long long>(rows), static_cast<long long>(factor.nonzeros), factor.flops,
                    static_cast<long long>(band.bandwidth), static_cast<long long>(band.profile), seconds_,
                    phases_.c_str()));
}

void Request::view_time(std::int64_t rows) const {
  if (!is_viewed()) return;
  check(PetscPrintf(PETSC_COMM_SELF, "Terrace %s: rows %lld, time %.3g s\n", ordering_->name,
                    static_cast<long long>(rows), seconds_));
}

}  // namespace terrace::adapters
