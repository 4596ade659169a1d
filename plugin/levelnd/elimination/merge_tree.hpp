#pragma once

#include <optional>

#include "base/graph/vertex_sets.hpp"
#include "base/support/random.hpp"

namespace terrace::detail {

/// The union of some separators, described by the subdomains of the graph that lie between them. A segment is
/// the set of its vertices that touch the same subdomains. Eliminating a segment merges those subdomains into
/// one, so an order of the segments is a binary tree of merges.
struct Multisector {
  Vertex subdomain_count = 0;
  VertexSets subdomains = {};   ///< By segment: those that it touches.
  Buffer<Weight> weights = {};  ///< By segment.
  Vertex free_count = 0;        ///< The first segments are to be eliminated, and the others are the boundary.
};

/// The steps are divided among up to this many independent runs, of which the best is kept.
constexpr int kMostAnnealingRuns = 4;

struct AnnealingEffort {
  double steps = 0;        ///< Each takes one merge of the tree, and tries up to four rotations there.
  double path_weight = 0;  ///< See AssemblyEffort.
  Random random{0};
  /// Several callers may share the runs. The first of their cheapest results is then that of a single one.
  int caller = 0;
  int caller_count = 1;
};

struct MergeCost {
  double flops = 0;
  double with_path = 0;  ///< What annealing lowers: the flops, and the weighted ones of the longest path.
};

struct Merges {
  Buffer<Vertex> turns;  ///< By free segment: when it is eliminated. Less than the number of subdomains.
  MergeCost cost;
};

/// An order of the free segments that costs no more than that of their numbers. Nothing if the subdomains are
/// too few or too many.
std::optional<Merges> anneal_merges(const Multisector& multisector, const AnnealingEffort& effort);

}  // namespace terrace::detail
