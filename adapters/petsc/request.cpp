#include "petsc/request.hpp"

#include <chrono>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <optional>
#include <tuple>

#include "petsc/objects.hpp"
#include "petsc/solvers/preconditioners.hpp"
#include "support/profile.hpp"
#include "support/thread_count.hpp"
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

/// Listing the options costs as much as ordering a small matrix, so it is done only if there are any.
PetscErrorCode may_have_options(PetscOptions database, const char* prefix, bool& any) {
  PetscBool found = PETSC_FALSE;
  PetscCall(PetscOptionsHasHelp(database, &found));
  for (const char* name : {"-mat_ordering_terrace_preset", "-mat_ordering_terrace_factorizations",
                           "-mat_ordering_terrace_threads", "-mat_ordering_terrace_seed",
                           "-mat_ordering_terrace_exact_endpoints", "-mat_ordering_terrace_saddle_point",
                           "-mat_ordering_terrace_reuse", "-mat_ordering_terrace_view"}) {
    if (found == PETSC_FALSE) PetscCall(PetscOptionsHasName(database, prefix, name, &found));
  }
  any = found == PETSC_TRUE;
  return kSuccess;
}

}  // namespace

PetscErrorCode read_whether_enabled(bool& is_enabled) {
  PetscBool value = PETSC_FALSE;
  PetscCall(PetscOptionsGetBool(nullptr, nullptr, "-terrace_enable", &value, nullptr));
  is_enabled = value == PETSC_TRUE;
  return kSuccess;
}

PetscErrorCode Request::register_event() {
  PetscCall(MatInitializePackage());
  return PetscLogEventRegister("TerraceOrdering", MAT_CLASSID, &ordering_event());
}

PetscErrorCode Request::read_options(Mat matrix, const char* type, const Customer& customer) {
  PetscFunctionBeginUser;
  PetscCall(raise(attempt([&] { ordering_ = &find_ordering(type == nullptr ? "(null)" : type); })));
  options_.threads = default_threads();
  options_.solver = customer.kind;
  saddle_point_ = customer.pivots ? PETSC_FALSE : PETSC_TRUE;
  PetscOptions database = nullptr;
  const char* prefix = nullptr;
  PetscCall(PetscObjectGetOptions(as_object(matrix), &database));
  PetscCall(MatGetOptionsPrefix(matrix, &prefix));
  if (prefix == nullptr) prefix = "";
  bool is_enabled = false;
  PetscCall(read_whether_enabled(is_enabled));
  if (is_enabled && *prefix != '\0') PetscCall(read_under(database, ""));
  PetscCall(read_under(database, prefix));
  if (customer.prefix != nullptr && std::string_view(prefix) != customer.prefix)
    PetscCall(read_under(database, customer.prefix));
  if (!is_dissection()) saddle_point_ = reuse_ = PETSC_FALSE;
  const SolverInSight* solver = Attached<SolverInSight>::find(matrix);
  keeper_ = solver != nullptr ? solver->preconditioner : as_object(matrix);
  PetscFunctionReturn(kSuccess);
}

PetscErrorCode Request::read_under(PetscOptions database, const char* prefix) {
  PetscFunctionBeginUser;
  bool any = false;
  PetscCall(may_have_options(database, prefix, any));
  if (!any) PetscFunctionReturn(kSuccess);
  PetscInt threads = options_.threads;
  auto seed = static_cast<PetscInt>(options_.seed);
  auto factorizations = static_cast<PetscInt>(options_.factorizations);
  auto preset = static_cast<PetscInt>(options_.preset);
  PetscBool exact = options_.exact_endpoints ? PETSC_TRUE : PETSC_FALSE;
  // Not PetscObjectOptionsBegin: only one rank of a distributed matrix may get here.
  PetscOptionsBegin(PETSC_COMM_SELF, *prefix == '\0' ? nullptr : prefix, "Terrace ordering options", "Mat");
  PetscOptionsObject->options = database;
  PetscCall(PetscOptionsEList("-mat_ordering_terrace_preset", "Time spent on quality", nullptr,
                              kPresetNames.data(), PetscInt{kPresetNames.size()}, kPresetNames[preset],
                              &preset, nullptr));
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
  options_.preset = static_cast<Preset>(preset);
  options_.threads = static_cast<int>(std::min<PetscInt>(threads, std::numeric_limits<int>::max()));
  options_.factorizations = factorizations;
  options_.seed = static_cast<std::uint64_t>(seed);
  options_.exact_endpoints = exact == PETSC_TRUE;
  PetscFunctionReturn(kSuccess);
}

void Request::log(const std::function<void(const Options&)>& order) {
  struct Event {
    Event() { static_cast<void>(PetscLogEventBegin(ordering_event(), nullptr, nullptr, nullptr, nullptr)); }
    ~Event() { static_cast<void>(PetscLogEventEnd(ordering_event(), nullptr, nullptr, nullptr, nullptr)); }
  };
  const auto start = std::chrono::steady_clock::now();
  const Event event;
  detail::Profile profile;
  {
    const detail::ProfileScope scope(is_viewed() && is_dissection() ? &profile : nullptr);
    order(options_);
  }
  if (!profile.plans().empty()) phases_ = profile.text();
  seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

PetscErrorCode Request::run(const Graph& graph, Permutation& permutation) {
  KeptReorderer* kept = reuses() ? Attached<KeptReorderer>::find(keeper_) : nullptr;
  if (reuses() && kept == nullptr) PetscCall(Attached<KeptReorderer>::create(keeper_, kept));
  const auto order = [&](const Options& options) {
    permutation = kept != nullptr ? kept->order(graph, options) : ordering_->compute(graph, options);
  };
  return raise(attempt([&] { log(order); }));
}

PetscErrorCode Request::view(const Graph& graph, const Permutation& permutation) const {
  if (!is_viewed()) return kSuccess;
  FactorSize factor;
  Envelope band;
  PetscCall(raise(attempt([&] {
    factor = factor_size(graph, permutation);
    band = envelope(graph, permutation);
  })));
  return view(std::accumulate(graph.weights().begin(), graph.weights().end(), 0), factor, band);
}

PetscErrorCode Request::view(std::int64_t rows, const FactorSize& factor, const Envelope& band) const {
  const std::string threads = options_.threads == 0 ? "default" : std::to_string(options_.threads);
  return PetscPrintf(
      PETSC_COMM_SELF,
      "Terrace %s (preset %s, threads %s): rows %lld, nnz(L) %lld, flops %.6g, bandwidth %lld, "
      "profile %lld, time %.3g s\n%s",
      ordering_->name, kPresetNames[static_cast<int>(options_.preset)], threads.c_str(),
      static_cast<long long>(rows), static_cast<long long>(factor.nonzeros), factor.flops,
      static_cast<long long>(band.bandwidth), static_cast<long long>(band.profile), seconds_,
      phases_.c_str());
}

}  // namespace terrace::adapters
