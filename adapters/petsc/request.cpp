#include "petsc/request.hpp"

#include <chrono>
#include <cstdlib>
#include <limits>
#include <numeric>

#include "terrace/metrics.hpp"

namespace terrace::adapters {
namespace {

constexpr std::array<const char*, 3> kPresetNames{"fast", "default", "strong"};

PetscLogEvent& ordering_event() {
  static PetscLogEvent event = 0;
  return event;
}

/// Ranks usually have one core each, so threads of their own would fight over it.
PetscErrorCode default_threads(PetscInt& threads) {
  PetscMPIInt ranks = 1;
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &ranks));
  threads = ranks > 1 && std::getenv("OMP_NUM_THREADS") == nullptr ? 1 : 0;
  return kSuccess;
}

/// Listing the options costs as much as ordering a small matrix, so it is done only if there are any.
PetscErrorCode may_have_options(PetscOptions database, const char* prefix, bool& any) {
  PetscBool found = PETSC_FALSE;
  PetscCall(PetscOptionsHasHelp(database, &found));
  for (const char* name :
       {"-mat_ordering_terrace_preset", "-mat_ordering_terrace_threads", "-mat_ordering_terrace_seed",
        "-mat_ordering_terrace_exact_endpoints", "-mat_ordering_terrace_view"}) {
    if (found == PETSC_FALSE) PetscCall(PetscOptionsHasName(database, prefix, name, &found));
  }
  any = found == PETSC_TRUE;
  return kSuccess;
}

PetscErrorCode print_figures(const char* ordering, const Options& options, const Graph& graph,
                             const Permutation& permutation, double seconds) {
  FactorSize factor;
  Envelope band;
  PetscCall(raise(attempt([&] {
    factor = factor_size(graph, permutation);
    band = envelope(graph, permutation);
  })));
  const long long rows = std::accumulate(graph.weights().begin(), graph.weights().end(), 0LL);
  const std::string threads = options.threads == 0 ? "default" : std::to_string(options.threads);
  return PetscPrintf(
      PETSC_COMM_SELF,
      "Terrace %s (preset %s, threads %s): rows %lld, nnz(L) %lld, flops %.6g, bandwidth %lld, "
      "profile %lld, time %.3g s\n",
      ordering, kPresetNames[static_cast<int>(options.preset)], threads.c_str(), rows,
      static_cast<long long>(factor.nonzeros), factor.flops, static_cast<long long>(band.bandwidth),
      static_cast<long long>(band.profile), seconds);
}

}  // namespace

PetscErrorCode Request::register_event() {
  PetscCall(MatInitializePackage());
  return PetscLogEventRegister("TerraceOrdering", MAT_CLASSID, &ordering_event());
}

PetscErrorCode Request::read_options(Mat matrix) {
  PetscFunctionBeginUser;
  PetscInt threads = 0;
  PetscInt seed = 0;
  auto preset = static_cast<PetscInt>(Preset::Default);
  PetscBool exact = PETSC_FALSE;
  bool any = false;
  PetscCall(default_threads(threads));
  PetscOptions database = nullptr;
  const char* prefix = nullptr;
  PetscCall(PetscObjectGetOptions(reinterpret_cast<PetscObject>(matrix), &database));
  PetscCall(MatGetOptionsPrefix(matrix, &prefix));
  PetscCall(may_have_options(database, prefix, any));
  if (any) {
    // Not PetscObjectOptionsBegin: only one rank of a distributed matrix may get here.
    PetscOptionsBegin(PETSC_COMM_SELF, prefix, "Terrace ordering options", "Mat");
    PetscOptionsObject->options = database;
    PetscCall(PetscOptionsEList("-mat_ordering_terrace_preset", "Time spent on quality", nullptr,
                                kPresetNames.data(), PetscInt{kPresetNames.size()}, kPresetNames[preset],
                                &preset, nullptr));
    PetscCall(PetscOptionsInt("-mat_ordering_terrace_threads", "Threads; 0 follows OMP_NUM_THREADS", nullptr,
                              threads, &threads, nullptr));
    PetscCall(PetscOptionsInt("-mat_ordering_terrace_seed", "Seed of the random choices", nullptr, seed,
                              &seed, nullptr));
    PetscCall(PetscOptionsBool("-mat_ordering_terrace_exact_endpoints",
                               "Use the exact pseudo-peripheral search", nullptr, exact, &exact, nullptr));
    PetscCall(PetscOptionsBool("-mat_ordering_terrace_view", "Print the predicted fill, flops and the time",
                               nullptr, view_, &view_, nullptr));
    PetscOptionsEnd();
  }
  if (threads < 0) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
            "-mat_ordering_terrace_threads must be a positive count, or 0 to follow OMP_NUM_THREADS");
  }
  options_.preset = static_cast<Preset>(preset);
  options_.threads = static_cast<int>(std::min<PetscInt>(threads, std::numeric_limits<int>::max()));
  options_.seed = static_cast<std::uint64_t>(seed);
  options_.exact_endpoints = exact == PETSC_TRUE;
  PetscFunctionReturn(kSuccess);
}

PetscErrorCode Request::run(const char* ordering, const Graph& graph, Permutation& permutation) const {
  PetscFunctionBeginUser;
  const auto start = std::chrono::steady_clock::now();
  PetscCall(PetscLogEventBegin(ordering_event(), nullptr, nullptr, nullptr, nullptr));
  const Failure failure = attempt([&] { permutation = find_ordering(ordering).compute(graph, options_); });
  PetscCall(PetscLogEventEnd(ordering_event(), nullptr, nullptr, nullptr, nullptr));
  PetscCall(raise(failure));
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  if (view_ == PETSC_TRUE) PetscCall(print_figures(ordering, options_, graph, permutation, elapsed.count()));
  PetscFunctionReturn(kSuccess);
}

}  // namespace terrace::adapters
