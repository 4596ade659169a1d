#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "terrace/graph.hpp"
#include "terrace/permutation.hpp"

namespace terrace {

/// How much time an ordering spends on quality. Auto spends what the factorisations will repay; for gps_rcm
/// and sloan it is Default.
enum class Preset { Fast, Default, Strong, Auto };

/// A supernodal solver runs on dense blocks, and does a flop many times as quickly as a simplicial one.
enum class SolverKind { Supernodal, Simplicial };

struct Options {
  Preset preset = Preset::Default;
  /// 0 follows OMP_NUM_THREADS. The permutation never depends on this.
  int threads = 0;
  std::uint64_t seed = 0;
  /// Start from Arany's exact pseudo-peripheral pairs instead of George and Liu's shortened search.
  bool exact_endpoints = false;
  /// Vertices that must come after all others, in any order: a Schur complement, for example.
  std::vector<Vertex> last;
  /// For Preset::Auto: how often a matrix of this pattern will be factored, and by what.
  std::int64_t factorizations = 1;
  SolverKind solver = SolverKind::Supernodal;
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

/// Reads "fast", "default", "strong" or "auto"; otherwise throws std::invalid_argument, listing them.
Preset parse_preset(std::string_view name);

}  // namespace terrace
