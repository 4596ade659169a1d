#include "levelnd/reduction/corners.hpp"

#include <algorithm>

#include "base/graph/subgraph.hpp"
#include "base/graph/vertex_sets.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"
#include "base/support/random.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/separator/thinning.hpp"

namespace terrace::detail {
namespace {

/// Tells which vertices one vertex dominates, by marking its row.
class Domination {
 public:
  explicit Domination(const GraphView& graph) : graph_(graph), marked_by_(graph.size, kNoVertex) {}

  /// Calls visit(neighbor) for each neighbour that satisfies `is_open` and that `vertex` dominates.
  template <class IsOpen, class Visit>
  void for_each_dominated(Vertex vertex, const IsOpen& is_open, const Visit& visit) {
    Vertex* marked_by = marked_by_.data();
    for_vertex_and_neighbors(graph_, vertex, [&](Vertex near) { marked_by[near] = vertex; });
    const auto is_marked = [=](Vertex near) { return marked_by[near] == vertex; };
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      if (!is_open(neighbor) || !may_dominate(graph_.degree(vertex), graph_.degree(neighbor))) continue;
      const VertexSpan around = graph_.neighbors(neighbor);
      if (is_marked(around[around.size() - 1]) && std::all_of(around.begin(), around.end(), is_marked))
        visit(neighbor);
    }
  }

 private:
  GraphView graph_;
  Buffer<Vertex> marked_by_;
};

bool is_dominated(const GraphView& graph, Vertex vertex) {
  const VertexSpan around = graph.neighbors(vertex);
  return std::any_of(around.begin(), around.end(), [&](Vertex other) {
    const VertexSpan row = graph.neighbors(other);
    const auto is_shared = [&](Vertex near) {
      return near == other || std::binary_search(row.begin(), row.end(), near);
    };
    return row.size() > around.size() && may_dominate(count_of(row), count_of(around)) &&
           std::all_of(around.begin(), around.end(), is_shared);
  });
}

/// Tests a random sample of the vertices, which rules most graphs out without a whole pass.
bool is_mostly_dominated(const GraphView& graph) {
  constexpr int kSamples = 64;
  Random random(0);
  int corners = 0;
  for (int sample = 0; sample < kSamples && 2 * corners <= kSamples; ++sample)
    corners += static_cast<int>(!is_dominated(graph, random.below(graph.size)));
  return 2 * corners <= kSamples;
}

VertexList by_falling_degree(const GraphView& graph) {
  const Vertex largest = graph.largest_degree();
  Buffer<Vertex> ranks(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) ranks[vertex] = largest - graph.degree(vertex);
  return std::move(VertexSets::from_labels(ranks, largest + 1).members());
}

/// Puts each vertex on the node of its first dominator in the corners' tree. Returns the vertices node by
/// node, with the interiors of elements first and the corner last.
VertexList place_at_dominators(const GraphView& whole, VertexSpan corners, Buffer<Vertex>& node_of) {
  node_of = positions_in(corners, whole.size);
  VertexList placed;
  placed.reserve(whole.size);
  Domination domination(whole);
  for (const Vertex corner : corners) {
    const auto first = static_cast<Offset>(placed.size());
    domination.for_each_dominated(
        corner, [&](Vertex other) { return node_of[other] == kNoVertex; },
        [&](Vertex other) { node_of[placed.emplace_back(other)] = node_of[corner]; });
    std::sort(placed.begin() + first, placed.end(), [&](Vertex one, Vertex other) {
      return std::pair(whole.degree(one), one) < std::pair(whole.degree(other), other);
    });
    placed.push_back(corner);
  }
  return placed;
}

/// Scales all corners' weights by one factor, to sum to about the weight of the whole graph. Weighting each
/// corner by the vertices that it dominates would follow the elements' volume, and give worse cuts.
void scale_weights(const GraphView& graph, const VertexFlags& last, Corners& corners) {
  Weight in_last = 0;
  for (const Vertex vertex : corners.vertices) in_last += last[vertex] * graph.weights[vertex];
  const Weight scale =
      (graph.total_weight() - in_last) / std::max(1, corners.graph.view().total_weight() - in_last);
  for (Vertex corner = 0; corner < corners.graph.size(); ++corner) {
    if (last[corners.vertices[corner]] == 0) corners.graph.weights[corner] *= scale;
  }
}

}  // namespace

std::optional<Corners> find_corners(const GraphView& graph, const VertexFlags& last, CornerUse use) {
  if (use == CornerUse::Never) return std::nullopt;
  const PhaseTimer timer(Phase::Reduce);
  const bool is_sure = use == CornerUse::Always;
  if (!is_sure && (!may_be_higher_order_mesh(graph.size) || !is_mostly_dominated(graph))) return std::nullopt;
  Corners corners;
  CornerFacts facts{graph.arc_count()};
  VertexFlags is_classified = last;
  Domination domination(graph);
  for (const Vertex vertex : by_falling_degree(graph)) {
    if (last[vertex] != 0) corners.vertices.push_back(vertex);
    if (std::exchange(is_classified[vertex], 1) != 0) continue;
    corners.vertices.push_back(vertex);
    std::uint8_t dominates = 0;
    domination.for_each_dominated(
        vertex, [&](Vertex other) { return is_classified[other] == 0; },
        [&](Vertex other) { dominates = is_classified[other] = 1; });
    ++facts.corners;
    facts.dominators += dominates;
  }
  std::sort(corners.vertices.begin(), corners.vertices.end());
  corners.graph = induced_subgraph(graph, corners.vertices, positions_in(corners.vertices, graph.size).data(),
                                   team_threads());
  const GraphView small = corners.graph.view();
  for (Vertex corner = 0; corner < small.size; ++corner) {
    for (const Vertex neighbor : small.neighbors(corner))
      facts.corner_arcs +=
          static_cast<Offset>(last[corners.vertices[corner]] + last[corners.vertices[neighbor]] == 0);
  }
  if (!is_sure && !is_higher_order_mesh(facts)) return std::nullopt;
  scale_weights(graph, last, corners);
  return corners;
}

// A separator of corners also gets all vertices that those corners dominate, including whole elements.
// Thinning then reduces it to the elements' faces.
VertexList Corners::expand(const GraphView& whole, VertexSpan order, Vertex fixed_count) const {
  EliminationTree tree = postordered_tree(graph.view(), order);
  const PhaseTimer timer(Phase::Reduce);
  translate(tree.order, vertices);
  Buffer<Vertex> node_of;
  const VertexList placed = place_at_dominators(whole, tree.order, node_of);
  VertexFlags is_fixed(whole.size);
  for (const Vertex corner : VertexSpan(order.end() - fixed_count, order.end()))
    is_fixed[vertices[corner]] = 1;
  VertexList movable;
  for (Vertex vertex = 0; vertex < whole.size; ++vertex) {
    if (is_fixed[vertex] == 0) movable.push_back(vertex);
  }
  thin_separators(whole, tree.parent, std::move(movable), node_of);
  VertexList nodes = placed;
  translate(nodes, node_of);
  VertexList expanded = std::move(VertexSets::from_labels(nodes, graph.size()).members());
  translate(expanded, placed);
  return expanded;
}

}  // namespace terrace::detail
