#include "levelnd/reduction/corners.hpp"

#include <algorithm>
#include <tuple>

#include <array>
#include "base/graph/subgraph.hpp"
#include "base/graph/vertex_sets.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"
#include "base/support/random.hpp"
#include "base/support/relaxed.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/separator/thinning.hpp"

namespace terrace::detail {
namespace {

constexpr Vertex kLeastDominatorsPerTask = 256;
/// Vertices are tested in batches, down to these multiples of the mean degree. More batches spare tests and
/// cost passes.
constexpr std::array kLeastDegrees{1.5, 1.0, 0.0};

/// Calls visit(vertex, neighbor) for each of `vertices` and each neighbour that it dominates, on all threads.
/// Only the pairs that satisfy is_open(vertex, neighbor) are tested.
template <class IsOpen, class Visit>
void for_each_dominated(const GraphView& graph, VertexSpan vertices, const IsOpen& is_open,
                        const Visit& visit) {
  Slices(count_of(vertices), useful_threads(), kLeastDominatorsPerTask)
      .for_each([&, graph](int /*slice*/, Vertex first, Vertex end) {
        // In 32 bits, marks would need no clearing, but would take four times the memory on each thread.
        VertexFlags flags(graph.size);
        const auto is_marked = [marks = flags.data()](Vertex near) { return marks[near] != 0; };
        for (Vertex index = first; index < end; ++index) {
          const Vertex vertex = vertices[index];
          if (!may_dominate(graph.degree(vertex), graph.size, graph.arc_count())) continue;
          for_vertex_and_neighbors(graph, vertex, [marks = flags.data()](Vertex near) { marks[near] = 1; });
          for (const Vertex neighbor : graph.neighbors(vertex)) {
            if (!is_open(vertex, neighbor) || graph.degree(neighbor) >= graph.degree(vertex)) continue;
            const VertexSpan around = graph.neighbors(neighbor);
            if (is_marked(around[around.size() - 1]) && std::all_of(around.begin(), around.end(), is_marked))
              visit(vertex, neighbor);
          }
          for_vertex_and_neighbors(graph, vertex, [marks = flags.data()](Vertex near) { marks[near] = 0; });
        }
      });
}

bool is_dominated(const GraphView& graph, Vertex vertex) {
  const VertexSpan around = graph.neighbors(vertex);
  return std::any_of(around.begin(), around.end(), [&](Vertex other) {
    const VertexSpan row = graph.neighbors(other);
    const auto is_shared = [&](Vertex near) {
      return near == other || std::binary_search(row.begin(), row.end(), near);
    };
    return row.size() > around.size() && may_dominate(count_of(row), graph.size, graph.arc_count()) &&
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

/// Domination is transitive, so a vertex that is known to be dominated need not be asked what it dominates.
/// The vertices of high degree therefore go first. The result is the same in any order.
VertexList undominated(const GraphView& graph, const VertexFlags& last) {
  auto is_open = tabulate(graph.size, [&](Vertex vertex) { return Relaxed(last[vertex] == 0); });
  Vertex most_degree = graph.size;
  for (const double share_of_mean : kLeastDegrees) {
    const auto least_degree =
        static_cast<Vertex>(share_of_mean * static_cast<double>(graph.arc_count()) / graph.size);
    const VertexList batch = select(graph.size, [&](Vertex vertex) {
      return is_open[vertex] && graph.degree(vertex) > least_degree && graph.degree(vertex) <= most_degree;
    });
    for_each_dominated(
        graph, batch, [&](Vertex /*vertex*/, Vertex other) -> bool { return is_open[other]; },
        [&](Vertex /*vertex*/, Vertex other) { is_open[other] = false; });
    most_degree = least_degree;
  }
  return select(graph.size, [&](Vertex vertex) { return is_open[vertex] || last[vertex] != 0; });
}

/// By vertex: its own place among the corners, or else that of its first dominator.
Buffer<Vertex> first_dominators(const GraphView& whole, VertexSpan corners) {
  const Buffer<Vertex> places = positions_in(corners, whole.size);
  auto first = tabulate(whole.size,
                        [&](Vertex vertex) { return Relaxed(places[vertex] == kNoVertex ? whole.size : 0); });
  const bool shared = useful_threads() > 1;
  for_each_dominated(
      whole, corners, [&](Vertex corner, Vertex other) { return first[other] > places[corner]; },
      [&](Vertex corner, Vertex other) { first[other].lower_to(places[corner], shared); });
  return tabulate(whole.size, [&](Vertex vertex) { return std::max<Vertex>(places[vertex], first[vertex]); });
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
  Corners corners{undominated(graph, last), {}};
  corners.graph = induced_subgraph(graph, corners.vertices);
  const GraphView small = corners.graph.view();
  CornerFacts facts{graph.arc_count(), small.size, small.arc_count()};
  for (Vertex corner = 0; corner < small.size; ++corner) {
    if (last[corners.vertices[corner]] == 0) continue;
    --facts.corners;
    for (const Vertex neighbor : small.neighbors(corner))
      facts.corner_arcs -= 2 - last[corners.vertices[neighbor]];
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
  const Buffer<Vertex> first_nodes = first_dominators(whole, tree.order);
  Buffer<Vertex> node_of = first_nodes;
  VertexFlags is_fixed(whole.size);
  for (const Vertex corner : VertexSpan(order.end() - fixed_count, order.end()))
    is_fixed[vertices[corner]] = 1;
  thin_separators(whole, tree.parent, is_fixed, node_of);
  // On each node, the interiors of elements come first, and the corner last.
  VertexSets by_node = VertexSets::from_labels(node_of, graph.size());
  Slices(graph.size()).for_each_index([&](Vertex node) {
    const auto rank = [&](Vertex vertex) {
      return std::tuple(first_nodes[vertex], whole.degree(vertex), vertex);
    };
    const Span<Vertex> members = by_node.editable(node);
    std::sort(members.begin(), members.end(),
              [&](Vertex one, Vertex other) { return rank(one) < rank(other); });
  });
  return std::move(by_node.members());
}

}  // namespace terrace::detail
