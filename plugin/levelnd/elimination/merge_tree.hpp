#pragma once

#include <optional>

#include "base/graph/vertex_sets.hpp"
#include "base/support/random.hpp"

namespace terrace::detail {

/// The union of some separators, described by the subdomains of the graph that lie between them. A segment is
/// a set of separator vertices that touch the same subdomains. Eliminating a segment merges those subdomains
/// into one, so an order of the segments is a binary tree of merges.
struct Multisector {
  Vertex subdomain_count = 0;
  VertexSets subdomains = {};   ///< By segment: the subdomains that it touches.
  Buffer<Weight> weights = {};  ///< By segment.
  Vertex free_count = 0;  ///< This many segments come first and are to be eliminated. The rest are boundary.
};

/// The steps are divided among up to this many independent runs, of which the best is kept.
constexpr int kMostAnnealingRuns = 4;

struct AnnealingEffort {
  double steps = 0;        ///< A step visits one merge of the tree, and tries up to four rotations there.
  double path_weight = 0;  ///< See AssemblyEffort.
  Random random{0};
  /// The runs may be divided among several callers, such as ranks. The cheapest of their results, with ties
  /// going to the lowest caller, is then the result that a single caller would get.
  int caller = 0;
  int caller_count = 1;
};

struct MergeCost {
  double flops = 0;
  double with_path = 0;  ///< What annealing minimises: `flops` plus path_weight times the longest path.
};

struct Merges {
  Buffer<Vertex> turns;  ///< By free segment: its elimination stage, which is below subdomain_count.
  MergeCost cost;
};

/// Finds an order of the free segments that costs no more than eliminating them in the order of their
/// numbers. Returns nothing if there are too few or too many subdomains.
std::optional<Merges> anneal_merges(const Multisector& multisector, const AnnealingEffort& effort);

}  // namespace terrace::detail
