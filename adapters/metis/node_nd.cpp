// A stand-in for METIS_NodeND, so that a program written for METIS gets levelnd without being changed.
#include <metis.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <vector>

#include "failure.hpp"
#include "metis/environment.hpp"

namespace terrace::adapters {
namespace {

constexpr int kUnset = -1;

/// Many programs never ask METIS, so silence under TERRACE_VIEW would leave the user guessing.
struct NeverCalledNotice {
  std::atomic<bool> was_called{false};

  ~NeverCalledNotice() {
    if (was_called || !is_viewed()) return;
    std::fputs(
        "Terrace: METIS_NodeND was never called in this process, so the stand-in had no effect. The program "
        "chose another ordering, or has a METIS of its own.\n",
        stderr);
  }
} never_called_notice;

/// Reads the seed from the options of either version. METIS 5.1 has the seed at index 8, a flag at 9, the
/// numbering at 17 and nothing at 18. METIS 5.2 has the seed at 9 and the numbering at 18.
template <class Index>
Index seed_in(const Index* options) {
  constexpr int kOldSeed = 8;
  constexpr int kNewSeed = 9;
  constexpr int kNewNumbering = 18;
  if (options == nullptr) return kUnset;
  const bool is_new =
      options[kOldSeed] == kUnset || options[kNewSeed] > 1 || options[kNewNumbering] != kUnset;
  return options[is_new ? kNewSeed : kOldSeed];
}

int metis_status(int status) {
  if (status == TERRACE_OK) return METIS_OK;
  if (status == TERRACE_OUT_OF_MEMORY) return METIS_ERROR_MEMORY;
  return status == TERRACE_INTERNAL_ERROR ? METIS_ERROR : METIS_ERROR_INPUT;
}

void view(const Environment& environment, long long rows, double seconds, const char* failure) {
  std::array<char, sizeof "2147483647"> threads{"default"};
  if (environment.options.threads > 0)
    std::snprintf(threads.data(), threads.size(), "%d", environment.options.threads);
  std::fprintf(
      stderr, "Terrace levelnd for METIS_NodeND (preset %s, threads %s): rows %lld, time %.3g s%s%s\n",
      environment.preset_name, threads.data(), rows, seconds, *failure == '\0' ? "" : ", failed: ", failure);
}

template <class... Arguments>
int order(std::int32_t size, Arguments... arguments) {
  return terrace_order_32("levelnd", size, arguments...);
}

template <class... Arguments>
int order(std::int64_t size, Arguments... arguments) {
  return terrace_order_64("levelnd", size, arguments...);
}

/// The options that steer METIS's own heuristics mean nothing here.
template <class Index>
int node_nd(const Index* count, const Index* offsets, const Index* indices, const Index* given_weights,
            const Index* options, Index* old_of_new, Index* new_of_old) {
  never_called_notice.was_called = true;
  if (count == nullptr || *count < 0) return METIS_ERROR_INPUT;
  const Index size = *count;
  if (size > 0 && (offsets == nullptr || new_of_old == nullptr)) return METIS_ERROR_INPUT;
  std::vector<Index> weights;
  if (given_weights != nullptr && attempt([&] { weights.assign(given_weights, given_weights + size); }))
    return METIS_ERROR_MEMORY;
  std::replace(weights.begin(), weights.end(), 0, 1);  // METIS allows a weight of 0.

  Environment environment = read_environment();
  const int base = environment.options.base = size > 0 && offsets[0] == 1 ? 1 : 0;
  if (const Index seed = seed_in(options); seed != kUnset)
    environment.options.seed = static_cast<uint64_t>(seed);
  std::array<char, TERRACE_MESSAGE_SIZE> failure{};
  const auto start = std::chrono::steady_clock::now();
  const int status = order(size, offsets, indices, weights.empty() ? nullptr : weights.data(), 0, nullptr,
                           &environment.options, old_of_new, failure.data());
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  if (is_viewed()) view(environment, size, elapsed.count(), failure.data());
  for (Index place = 0; status == TERRACE_OK && place < size; ++place)
    new_of_old[old_of_new[place] - base] = place + base;
  return metis_status(status);
}

}  // namespace
}  // namespace terrace::adapters

// NOLINTBEGIN(bugprone-macro-parentheses, readability-*): the signature is METIS's
#define TERRACE_EXPORT_NODE_ND(name, Index)                                                               \
  extern "C" int name(Index* nvtxs, Index* xadj, Index* adjncy, Index* vwgt, Index* options, Index* perm, \
                      Index* iperm) {                                                                     \
    return terrace::adapters::node_nd<Index>(nvtxs, xadj, adjncy, vwgt, options, perm, iperm);            \
  }

TERRACE_EXPORT_NODE_ND(METIS_NodeND, idx_t)
// As Fortran compilers spell it.
TERRACE_EXPORT_NODE_ND(METIS_NODEND, idx_t)
TERRACE_EXPORT_NODE_ND(metis_nodend, idx_t)
TERRACE_EXPORT_NODE_ND(metis_nodend_, idx_t)
TERRACE_EXPORT_NODE_ND(metis_nodend__, idx_t)
// SuiteSparse 7 holds a METIS of its own, always with 64-bit indices.
TERRACE_EXPORT_NODE_ND(SuiteSparse_metis_METIS_NodeND, std::int64_t)
// NOLINTEND(bugprone-macro-parentheses, readability-*)
