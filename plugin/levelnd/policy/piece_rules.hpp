// The decisions about one piece of the dissection: whether to cut it, and how hard to look for its separator.
#pragma once

#include "levelnd/policy/facts.hpp"
#include "levelnd/policy/presets.hpp"

namespace terrace::detail {

/// A piece with this many separators above it is not cut, which bounds the recursion whatever the graph.
constexpr int kDeepestLevel = 100;

/// The ancestry of a piece that has no separator above it.
Ancestry first_ancestry(const Strategy& strategy);

/// The ancestry of a subdomain at the bottom of a tree, given the intensities of the separators above it.
Ancestry ancestry_of_subdomain(double sum_of_intensities, const Strategy& strategy);

/// The ancestry of the two sides of the piece's cut.
Ancestry ancestry_below(const PieceFacts& piece, const Strategy& strategy);

/// A piece of at most this many vertices is a leaf. `component_size` is that of the graph's largest
/// component.
Vertex leaf_size(const Ancestry& above, Vertex component_size, const Strategy& strategy);

struct Plan {
  enum class Action {
    Cut,     ///< Look for a separator with `effort`.
    Greedy,  ///< Order the piece without dissection. The dissection then has to beat that order.
    Split,   ///< Use the best separator so far, and go on with its two sides.
    Leaf     ///< Do not cut the piece.
  };

  Action action;
  const char* name;
  int effort_class = 0;
  CutEffort effort = {};
  bool keeps_cut = false;  ///< Whether the greedy order eliminates the best separator so far last.
};

/// The next step for a connected piece that is larger than a leaf. Split and Leaf are final.
Plan plan_for(const PieceFacts& piece, const Strategy& strategy);

/// How many of its parent's breadth-first searches a piece reuses. It makes one more itself.
int inherited_searches(const Ancestry& above, const Strategy& strategy);

/// The first of Strategy::classes that has multilevel cuts, or else the last.
int multilevel_class(const Strategy& strategy);

/// Whether the piece's cut shows it to be long and narrow, like a band matrix.
bool is_thin(const PieceFacts& piece);

/// False for a cut that only takes a tiny part off the piece.
bool is_useful(const CutFacts& cut);

// The remaining decisions are made during the search for one separator.

/// Whether a component weighs so much that it must be cut. Otherwise whole components can balance the sides.
bool is_dominant(double component, double whole);

/// Whether refinement may still make a cut better than the best one.
bool is_worth_refining(double cost, double best_cost);

bool is_worth_another_flow(double cost_before, double cost_after);

/// CutFacts defines `coarsening_gain`.
bool needs_extra_hierarchies(double coarsening_gain);

bool has_coarsening_stalled(double fine_size, double coarse_size);

}  // namespace terrace::detail
