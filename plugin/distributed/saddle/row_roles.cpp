#include "distributed/saddle/row_roles.hpp"

#include <optional>

#include "distributed/graph/search.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "pivoting/saddle/anchors.hpp"
#include "pivoting/saddle/diagonal.hpp"

namespace terrace::detail {
namespace {

/// Each body costs one search. A velocity whose components are decoupled makes three bodies.
constexpr int kMostBodies = 8;
/// A is definite if, once its diagonal is scaled to 1, no row's other entries sum to more than this in size.
constexpr double kDominated = 0.99;

bool touches(const DistributedGraph& graph, Vertex row, const Buffer<Role>& roles, Role role) {
  const VertexSpan around = graph.view().neighbors(row);
  return std::any_of(around.begin(), around.end(), [&](Vertex other) { return roles[other] == role; });
}

bool joins_unknowns(const Buffer<Role>& roles, Vertex row, Vertex neighbor, double mean) {
  return mean > 0 && roles[row] == Role::Unknown && roles[neighbor] == Role::Unknown;
}

/// The own unknowns that are coupled to another unknown, or nothing if kDominated shows that A is definite.
std::optional<VertexList> rows_of_bodies(const DistributedValues& matrix, const Buffer<Role>& roles) {
  VertexList rows;
  bool may_float = false;
  for (Vertex row = 0; row < matrix.graph.own_count(); ++row) {
    double sum = 0;
    matrix.for_each_mean(row, [&](Vertex neighbor, double mean) {
      if (joins_unknowns(roles, row, neighbor, mean))
        sum += std::sqrt(growth(mean, matrix.diagonal(row), matrix.diagonal(neighbor)));
    });
    if (sum > 0) rows.push_back(row);
    may_float = may_float || sum > kDominated;
  }
  if (matrix.graph.ranks().sum_of(static_cast<int>(may_float)) == 0) return std::nullopt;
  return rows;
}

/// The graph of the block A. Every other arc is replaced by a self-loop.
DistributedGraph graph_of_bodies(const DistributedValues& matrix, const Buffer<Role>& roles) {
  DistributedGraph graph = matrix.graph;
  for (Vertex row = 0; row < graph.own_count(); ++row) {
    Offset arc = graph.view().offsets[row];
    matrix.for_each_mean(row, [&](Vertex neighbor, double mean) {
      if (!joins_unknowns(roles, row, neighbor, mean)) graph.target_of(arc) = row;
      ++arc;
    });
  }
  return graph;
}

/// Chooses the anchors of one body, or returns false if the body is too small or no window suits it. A
/// constraint next to an anchor must wait for the anchor, and then cannot fix the body. So rows next to a
/// constraint are avoided, unless they make up at least half of the body.
bool anchor_body(const DistributedGraph& graph, VertexList rows, const Buffer<Vertex>& positions,
                 Buffer<Role>& roles) {
  Ranks& ranks = graph.ranks();
  const auto is_needed = [&](Vertex row) { return touches(graph, row, roles, Role::Constraint); };
  Counts sums{count_of(rows), std::count_if(rows.begin(), rows.end(), is_needed), 0};
  for (const Vertex row : rows) sums[2] += graph.view().degree(row);
  ranks.sum(sums);
  const auto size = static_cast<Vertex>(sums[0]);
  if (size <= kMostTrialRows) return false;
  if (2 * sums[1] < size) rows.erase(std::remove_if(rows.begin(), rows.end(), is_needed), rows.end());
  std::int64_t last = 0;
  for (const Vertex row : rows) last = std::max<std::int64_t>(last, positions[row]);
  last = ranks.largest_of(last);
  // The end of the order may belong to other bodies and to constraints, so the window widens until more than
  // half of the runs have rows.
  for (Offset window = anchor_window(size, static_cast<double>(sums[2]) / size, kMostRuns); window <= last;
       window *= 2) {
    const auto run_of = [&](Vertex row) { return (last - positions[row]) * kMostRuns / window; };
    Counts ends(kMostRuns, kNoVertex);
    for (const Vertex row : rows) {
      if (run_of(row) < kMostRuns)
        ends[run_of(row)] = std::max<std::int64_t>(ends[run_of(row)], positions[row]);
    }
    ranks.take_largest(ends);
    if (2 * std::count(ends.begin(), ends.end(), kNoVertex) >= kMostRuns) continue;
    for (const Vertex row : rows) {
      if (run_of(row) < kMostRuns && positions[row] > ends[run_of(row)] - kAnchorsPerRun)
        roles[row] = Role::Anchor;
    }
    return true;
  }
  return false;
}

}  // namespace

const char* find_roles(const DistributedValues& matrix, Buffer<Role>& roles) {
  enum Tally { kDoubtful, kPositive, kNegative, kMultipliers, kNarrowMultipliers, kTallies };
  const DistributedGraph& graph = matrix.graph;
  Counts tallies(kTallies);
  const Buffer<double> dominance = graph.with_ghosts([&](Vertex row) { return dominance_of(matrix, row); });
  const Buffer<Role> kinds = graph.with_ghosts([&](Vertex row) {
    const auto is_more_dominant = [&](Vertex neighbor) { return dominance[neighbor] > dominance[row]; };
    const double weakness = dominance[row] > 0 ? growth_of(matrix, row, is_more_dominant) : HUGE_VAL;
    if (weakness > kHarmfulGrowth) return Role::Constraint;
    ++tallies[weakness <= kWeakGrowth ? (matrix.diagonal(row) > 0 ? kPositive : kNegative) : kDoubtful];
    return Role::Unknown;
  });
  roles = graph.with_ghosts([&](Vertex row) {
    const bool is_coupled = touches(graph, row, kinds, Role::Unknown) || graph.view().degree(row) == 0;
    const bool is_broad = is_dense_row(graph.view().degree(row), graph.layout().size(), false);
    if (kinds[row] == Role::Unknown) {
      tallies[kDoubtful] += static_cast<int>(!is_coupled && kWeakGrowth * dominance[row] < 1);
      return Role::Unknown;
    }
    if (is_coupled) return is_broad ? Role::BroadConstraint : Role::Constraint;
    ++tallies[is_broad ? kMultipliers : kNarrowMultipliers];
    return Role::Multiplier;
  });
  graph.ranks().sum(tallies);
  if (tallies[kDoubtful] > 0) return "some diagonal entries are neither strong nor tiny";
  if (tallies[kPositive] > 0 && tallies[kNegative] > 0) return "its strong diagonal entries have both signs";
  if (tallies[kMultipliers] > 1 || tallies[kNarrowMultipliers] > 0) return "some rows touch only constraints";
  return nullptr;
}

const char* add_anchors(const DistributedValues& matrix, const Buffer<Vertex>& positions,
                        Buffer<Role>& roles) {
  std::optional<VertexList> in_bodies = rows_of_bodies(matrix, roles);
  if (!in_bodies) return nullptr;
  VertexList& rows = *in_bodies;
  const DistributedGraph graph = graph_of_bodies(matrix, roles);
  DistributedSearch search(graph);
  Distances distances(graph.own_count(), kUnreached);
  for (int body = 0; graph.ranks().sum_of(count_of(rows)) > 0; ++body) {
    const Vertex seed = graph.own_vertex(vertex_of(
        graph.ranks().largest_of(rows.empty() ? 0 : scored_vertex(1, graph.global_number(rows[0])))));
    search.run({&seed, &seed + static_cast<int>(seed != kNoVertex)}, kUnreached, distances);
    const auto reached = std::stable_partition(rows.begin(), rows.end(),
                                               [&](Vertex row) { return distances[row] == kUnreached; });
    if (body == kMostBodies || !anchor_body(matrix.graph, {reached, rows.end()}, positions, roles))
      return "its unknowns form many or small bodies";
    rows.erase(reached, rows.end());
  }
  matrix.graph.update_ghosts(roles);
  return nullptr;
}

}  // namespace terrace::detail
