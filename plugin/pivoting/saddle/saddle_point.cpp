#include "terrace/saddle_point.hpp"

#include <array>
#include <limits>

#include "base/graph/scratch.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "pivoting/saddle/diagonal.hpp"
#include "pivoting/saddle/placement.hpp"
#include "pivoting/saddle/tiers.hpp"

namespace terrace::detail {
namespace {

/// Which rows to hold back (see find_tiers). A rule's order replaces the best so far if it has at most
/// `most_fill` times the fill.
struct PlacementRule {
  double most_weakness;
  Vertex last_tier;
  double most_fill;
};

/// A pivot that keeps only four digits is never taken, and one that keeps ten is avoided even for much fill.
/// Rows beyond tier 2 are mostly a sign that rows must be exchanged, which no symmetric order can replace.
constexpr std::array<PlacementRule, 3> kPlacementRules{
    {{1e12, 2, HUGE_VAL}, {kHarmfulGrowth, 2, 4}, {kWeakGrowth, std::numeric_limits<Vertex>::max(), 1.02}}};

/// Moves each block to the place of the last of its rows in its lowest tier. For the block's other rows, the
/// solver pivots inside the block.
VertexList in_whole_blocks(VertexSpan order, VertexSpan tiers, const Blocks& blocks) {
  const Buffer<Vertex> position = positions_in(order, count_of(order));
  VertexList result;
  for (const Vertex row : order) {
    const VertexSpan rows = blocks.around(row);
    const auto decides_instead = [&](Vertex other) {
      return std::pair(-tiers[other], position[other]) > std::pair(-tiers[row], position[row]);
    };
    if (std::none_of(rows.begin(), rows.end(), decides_instead))
      result.insert(result.end(), rows.begin(), rows.end());
  }
  return result;
}

/// A single triangle stands for a symmetric matrix.
Entries both_triangles(const Entries& entries) {
  std::array<bool, 2> has_triangle{};
  entries([&](Vertex row, Vertex column, double /*value*/) {
    has_triangle[row < column ? 1 : 0] |= row != column;
  });
  if (has_triangle[0] == has_triangle[1]) return entries;
  return [&](const EntryVisitor& visit) {
    entries([&](Vertex one, Vertex other, double value) {
      visit(one, other, value);
      if (one != other) visit(other, one, value);
    });
  };
}

}  // namespace

Permutation place_constraints(const Graph& graph, const Permutation& order, const Entries& entries,
                              const std::vector<Weight>& block_sizes) {
  const GraphView view = checked_view(graph, order);
  if (!survey_diagonal({view.size, both_triangles(entries)}).may_need_placing()) return order;
  const Blocks blocks(view.size, block_sizes);
  const ValuedGraph matrix(view, entries);
  const std::vector<double> weakness = weakness_of(matrix);
  const auto fill_of = [&](const EliminationTree& tree) {
    return static_cast<double>(count_factor(view, tree).nonzeros);
  };
  VertexList last_tiers;
  EliminationTree best;
  bool has_moved = false;
  for (const PlacementRule& rule : kPlacementRules) {
    VertexList tiers = find_tiers(matrix, weakness, rule.most_weakness, rule.last_tier);
    if (tiers == last_tiers) continue;
    VertexList placed = hold_back(view, matrix, tiers, order.old_of_new(), blocks);
    placed = in_whole_blocks(placed, tiers, blocks);
    EliminationTree tree = postordered_tree(view, placed);
    if (best.order.empty() || fill_of(tree) <= rule.most_fill * fill_of(best)) {
      best = std::move(tree);
      has_moved = !std::equal(placed.begin(), placed.end(), order.old_of_new().begin());
    }
    last_tiers = std::move(tiers);
  }
  return has_moved ? permutation_of(best.order) : order;
}

}  // namespace terrace::detail
