#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

namespace terrace::spanning {

/// A directed edge. The direction only matters for signs. Loops and parallel edges are allowed.
struct Edge {
  int from = 0;
  int to = 0;
};

/// Gets the numbers of a tree's edges, in no particular order, and its sign. Returns whether to go on.
using TreeVisitor = std::function<bool(const std::vector<int>& edges, int sign)>;

enum class Outcome { Complete, Stopped, OutOfSteps };

/// Visits, once each, the sets of edge numbers that are a spanning tree in both graphs. Edge k is
/// first[k] in one and second[k] in the other, and both have the vertices 0 .. vertex_count - 1.
///
/// The sign is the product of the tree's two incidence determinants (+1 at `from`, -1 at `to`, the same
/// row left out), so the signed products of edge weights sum to det(A1 diag(weights) A2^T).
///
/// Memory is linear, and the time between two trees is polynomial. A step is one look at a vertex or an
/// edge. Throws std::invalid_argument for lists of unequal length or a vertex out of range.
Outcome for_each_common_tree(int vertex_count, const std::vector<Edge>& first,
                             const std::vector<Edge>& second, const TreeVisitor& visit,
                             std::int64_t most_steps = std::numeric_limits<std::int64_t>::max());

}  // namespace terrace::spanning
