// Each row gets a time, the earliest position at which it may be eliminated, and the rows are sorted by time.
// An unknown's time is its position in the given order. After all unknowns come the anchors, the multiplier,
// and last one constraint next to the multiplier, which gets its pivot from the multiplier.
#include "distributed/saddle/constraints.hpp"

#include <optional>

#include "base/support/vertex_map.hpp"
#include "distributed/saddle/row_roles.hpp"
#include "pivoting/saddle/constraint_groups.hpp"

namespace terrace::detail {
namespace {

using Time = std::uint32_t;

/// The order is divided into stretches of this many positions, and one rank forms the ConstraintGroups of
/// each stretch. A stretch is a few subtrees, each of which holds one constraint back until the subtree's
/// boundary is eliminated. Longer stretches would hold fewer constraints back, but keep fewer ranks busy.
constexpr Vertex kStretch = 1 << 14;

/// A coupling between a constraint and a column of B. It is sent to the rank of the constraint's stretch,
/// which sends it back with the time from which the constraint may be eliminated.
struct Link {
  Vertex row;       ///< The constraint, as an own vertex of the sending rank.
  Vertex position;  ///< The constraint's position in the given order.
  Time time;        ///< The time of the column, or in the reply that of the constraint.
  /// See Coupling. Of the columns that fail is_edge only the latest gets a link, and its strength is 0.
  float strength;
};

/// Whether `row` is an unknown with at most two constraints, both in one stretch and neither of them broad.
bool is_edge(const DistributedGraph& graph, const Buffer<Role>& roles, const Buffer<Vertex>& positions,
             Vertex row) {
  if (roles[row] != Role::Unknown) return false;
  int ends = 0;
  Vertex stretch = 0;
  for (const Vertex other : graph.view().neighbors(row)) {
    if (roles[other] == Role::BroadConstraint) return false;
    if (roles[other] != Role::Constraint) continue;
    if (++ends > 2 || (ends == 2 && stretch != positions[other] / kStretch)) return false;
    stretch = positions[other] / kStretch;
  }
  return true;
}

Buffer<Link> links_of(const DistributedValues& matrix, const Buffer<Role>& roles,
                      const Buffer<Vertex>& positions, const Buffer<Time>& times) {
  const DistributedGraph& graph = matrix.graph;
  const auto edges = graph.with_ghosts(
      [&](Vertex row) { return static_cast<std::uint8_t>(is_edge(graph, roles, positions, row)); });
  const auto scaled = [&](Vertex column, double mean) {
    return mean / std::sqrt(std::abs(matrix.diagonal(column)));
  };
  Buffer<Link> links;
  for (Vertex row = 0; row < graph.own_count(); ++row) {
    if (roles[row] != Role::Constraint && roles[row] != Role::BroadConstraint) continue;
    double largest = 0;
    std::optional<Time> last;
    matrix.for_each_mean(row, [&](Vertex column, double mean) {
      if (roles[column] != Role::Unknown && (roles[column] != Role::Anchor || roles[row] != Role::Constraint))
        return;
      largest = std::max(largest, scaled(column, mean));
      if (edges[column] == 0) last = std::max(last.value_or(0), times[column]);
    });
    if (last) links.push_back({row, positions[row], *last, 0});
    matrix.for_each_mean(row, [&](Vertex column, double mean) {
      if (edges[column] != 0)
        links.push_back({row, positions[row], times[column],
                         mean > 0 ? static_cast<float>(scaled(column, mean) / largest) : 0});
    });
  }
  return links;
}

void set_release_times(Span<Link> links) {
  VertexMap numbers;
  numbers.reset(0);
  Vertex count = 0;
  for (const Link& link : links) {
    if (numbers[link.position] == kNoVertex) numbers[link.position] = count++;
  }
  ConstraintGroups groups(count);
  Buffer<Link> sorted(links.begin(), links.end());
  std::sort(sorted.begin(), sorted.end(), [](const Link& one, const Link& other) {
    return std::pair(one.time, one.position) < std::pair(other.time, other.position);
  });
  for (const Link& link : sorted) groups.expect(numbers[link.position]);
  Buffer<Time> freed_at(count, 0);
  std::vector<Coupling> column;
  for (auto link = sorted.begin(); link != sorted.end(); column.clear()) {
    const Time time = link->time;
    for (; link != sorted.end() && link->time == time; ++link)
      column.push_back({numbers[link->position], link->strength});
    for (const Vertex freed : groups.eliminate(column, true)) freed_at[freed] = time;
  }
  for (Link& link : links) link.time = freed_at[numbers[link.position]];
}

/// The time of each local vertex, before the constraints are delayed until after their columns.
Buffer<Time> first_times(const DistributedGraph& graph, const Buffer<Role>& roles,
                         const Buffer<Vertex>& positions) {
  std::int64_t last_held = kNoVertex;
  for (Vertex row = 0; row < graph.own_count(); ++row) {
    if (roles[row] != Role::Multiplier) continue;
    for (const Vertex other : graph.view().neighbors(row))
      last_held = std::max<std::int64_t>(last_held, positions[other]);
  }
  last_held = graph.ranks().largest_of(last_held);
  const Time end = graph.layout().size();
  return graph.with_ghosts([&](Vertex row) -> Time {
    if (roles[row] == Role::Anchor) return end;
    if (roles[row] == Role::Multiplier) return end + 1;
    return positions[row] == last_held ? end + 2 : positions[row];
  });
}

/// Sorts the rows by time, with unknowns first among ties. Returns the old row of each own new row.
std::vector<Vertex> sort_by_times(const DistributedGraph& graph, const Buffer<Role>& roles,
                                  const Buffer<Vertex>& positions, const Buffer<Time>& times) {
  using Turn = std::array<std::uint32_t, 4>;
  Ranks& ranks = graph.ranks();
  const RowLayout& layout = graph.layout();
  Buckets<Turn> turns = ranks.exchange(Buckets<Turn>::of(ranks.count(), [&](const auto& add) {
    for (Vertex row = 0; row < graph.own_count(); ++row)
      add(layout.owner_of(static_cast<Vertex>(std::min<Time>(times[row], layout.size() - 1))),
          {times[row], static_cast<std::uint32_t>(roles[row]), static_cast<std::uint32_t>(positions[row]),
           static_cast<std::uint32_t>(graph.global_number(row))});
  }));
  std::sort(turns.items.begin(), turns.items.end());
  const Vertex first = RowLayout(ranks, count_of(turns.items)).start(ranks.own());
  return redistribute(ranks, layout, [&](const auto& set) {
    for (Vertex turn = 0; turn < count_of(turns.items); ++turn)
      set(first + turn, static_cast<Vertex>(turns.items[turn].back()));
  });
}

}  // namespace

const char* distributed_place_constraints(Ranks& ranks, const Entries& entries,
                                          std::vector<Vertex>& old_rows) {
  const ScratchScope scope;
  const DistributedValues matrix(ranks, count_of(old_rows), entries);
  const DistributedGraph& graph = matrix.graph;
  const std::vector<Vertex> own_positions = redistribute(ranks, graph.layout(), [&](const auto& set) {
    for (Vertex place = 0; place < graph.own_count(); ++place)
      set(old_rows[place], graph.global_number(place));
  });
  const Buffer<Vertex> positions = graph.with_ghosts([&](Vertex row) { return own_positions[row]; });
  Buffer<Role> roles;
  if (const char* reason = find_roles(matrix, roles)) return reason;
  if (const char* reason = add_anchors(matrix, positions, roles)) return reason;

  Buffer<Time> times = first_times(graph, roles, positions);
  const Buffer<Link> own_links = links_of(matrix, roles, positions, times);
  Buckets<Link> links = ranks.exchange(Buckets<Link>::of(ranks.count(), [&](const auto& add) {
    for (const Link& link : own_links) add(link.position / kStretch % ranks.count(), link);
  }));
  set_release_times(links.items);
  for (const Link& link : ranks.exchange(std::move(links)).items)
    times[link.row] = std::max(times[link.row], link.time);
  old_rows = sort_by_times(graph, roles, positions, times);
  return nullptr;
}

}  // namespace terrace::detail
