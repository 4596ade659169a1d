#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "terrace/graph.hpp"
#include "terrace/permutation.hpp"

namespace terrace {

/// How much time an ordering spends on quality.
enum class Preset { Fast, Default, Strong };

struct Options {
  Preset preset = Preset::Default;
  /// 0 follows OpenMP (OMP_NUM_THREADS). The permutation never depends on this.
  int threads = 0;
  std::uint64_t seed = 0;
  /// Start from Arany's exact pseudo-peripheral pairs instead of George and Liu's shortened search.
  bool exact_endpoints = false;
  /// Vertices that must come after all others, in any order: a Schur complement, for example.
  std::vector<Vertex> last;
};

/// Nested dissection on level and half-level sets: little fill for sparse Cholesky and LU.
Permutation level_nd(const Graph& graph, const Options& options = {});

/// Gibbs-Poole-Stockmeyer or reverse Cuthill-McKee, whichever is narrower: a small bandwidth.
Permutation gps_rcm(const Graph& graph, const Options& options = {});

/// Sloan's ordering: a small profile and wavefront.
Permutation sloan(const Graph& graph, const Options& options = {});

struct NamedOrdering {
  const char* name;
  Permutation (*compute)(const Graph&, const Options&);
};

/// Every ordering, under the name that PETSc and the commands know it by.
const std::vector<NamedOrdering>& orderings();

/// The ordering of that name; otherwise throws std::invalid_argument, listing the names.
const NamedOrdering& find_ordering(std::string_view name);

/// Reads "fast", "default" or "strong"; otherwise throws std::invalid_argument, listing them.
Preset parse_preset(std::string_view name);

}  // namespace terrace
