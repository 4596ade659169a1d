// A stand-in for METIS_NodeND, so that a program written for METIS gets levelnd without being changed.
#include <metis.h>

#include <algorithm>
#include <vector>

#include "failure.hpp"
#include "terrace/terrace.h"

namespace {

#if IDXTYPEWIDTH == 64
constexpr auto kOrder = terrace_order_64;
#else
constexpr auto kOrder = terrace_order_32;
#endif

/// METIS marks an option that is not set with -1. Those that steer its own heuristics mean nothing here.
terrace_options options_from(const idx_t* given) {
  terrace_options options{};
  if (given == nullptr) return options;
  if (const idx_t base = given[METIS_OPTION_NUMBERING]; base != -1) options.base = static_cast<int32_t>(base);
  if (const idx_t seed = given[METIS_OPTION_SEED]; seed != -1) options.seed = static_cast<uint64_t>(seed);
  return options;
}

int metis_status(int status) {
  if (status == TERRACE_OK) return METIS_OK;
  if (status == TERRACE_OUT_OF_MEMORY) return METIS_ERROR_MEMORY;
  return status == TERRACE_INTERNAL_ERROR ? METIS_ERROR : METIS_ERROR_INPUT;
}

}  // namespace

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is METIS's
int METIS_NodeND(idx_t* nvtxs, idx_t* xadj, idx_t* adjncy, idx_t* vwgt, idx_t* options, idx_t* perm,
                 idx_t* iperm) {
  if (nvtxs == nullptr || *nvtxs < 0 || (*nvtxs > 0 && iperm == nullptr)) return METIS_ERROR_INPUT;
  const idx_t size = *nvtxs;
  std::vector<idx_t> weights;
  if (vwgt != nullptr && terrace::adapters::attempt([&] { weights.assign(vwgt, vwgt + size); }))
    return METIS_ERROR_MEMORY;
  std::replace(weights.begin(), weights.end(), 0, 1);  // METIS allows a weight of 0.

  const terrace_options chosen = options_from(options);
  const int status = kOrder("levelnd", size, xadj, adjncy, weights.empty() ? nullptr : weights.data(), 0,
                            nullptr, &chosen, perm, nullptr);
  for (idx_t place = 0; status == TERRACE_OK && place < size; ++place)
    iperm[perm[place] - chosen.base] = place + chosen.base;
  return metis_status(status);
}
