#include "distributed/top_separators/corners.hpp"

#include "base/portable/bits.hpp"
#include "base/support/profile.hpp"
#include "base/support/random.hpp"
#include "distributed/top_separators/thinning.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/reduction/corners.hpp"

namespace terrace::detail {
namespace {

/// A Bloom filter of a vertex and its neighbours, which is sent instead of its row. In the compressed graph a
/// corner sets less than half of these bits, so a false dominator is rare, and it only costs a little fill.
/// Unlike a std::bitset the array is not cleared on construction, which saves a pass over all the ghosts.
using Signature = std::array<std::uint64_t, 256 / kWordBits>;

bool is_within(const Signature& one, const Signature& other) {
  std::uint64_t outside = 0;
  for (std::size_t word = 0; word < one.size(); ++word) outside |= one[word] & ~other[word];
  return outside == 0;
}

/// In most of a higher-order mesh, a corner has at least this many times the degree of a vertex it dominates.
constexpr double kCornerDegreeRatio = 1.5;

/// A cheap test on a sample of the degrees, which saves computing the signatures of most graphs.
bool may_have_corners(const DistributedGraph& graph, const Buffer<Vertex>& degrees) {
  constexpr Vertex kSampleStride = 17;
  Vertex lead = 0;
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (graph.global_number(vertex) % kSampleStride != 0) continue;
    const VertexSpan around = graph.view().neighbors(vertex);
    const auto is_larger = [&](Vertex other) {
      return degrees[other] >= kCornerDegreeRatio * degrees[vertex];
    };
    lead += std::any_of(around.begin(), around.end(), is_larger) ? 1 : -1;
  }
  return graph.ranks().sum_of(lead) > 0;
}

Buffer<Signature> signatures_of(const DistributedGraph& graph) {
  Buffer<std::uint8_t> bits(graph.local_count());
  for (Vertex vertex = 0; vertex < count_of(bits); ++vertex)
    bits[vertex] = static_cast<std::uint8_t>(scramble(graph.global_number(vertex)));
  const GraphView view = graph.view();
  return graph.with_ghosts([&](Vertex vertex) {
    Signature signature{};
    for_vertex_and_neighbors(view, vertex, [&](Vertex member) {
      signature[bits[member] / kWordBits] |= std::uint64_t{1} << (bits[member] % kWordBits);
    });
    return signature;
  });
}

/// Returns the dominators of each own vertex, and lists the own `corners`. Counts in `facts` all ranks'
/// corners. `degrees` must be 0 for the vertices of Options::last.
VertexSets find_dominators(const DistributedGraph& graph, const Buffer<Vertex>& degrees, VertexList& corners,
                           CornerFacts& facts) {
  const Buffer<Signature> signatures = signatures_of(graph);
  const auto dominates = [&](Vertex vertex, Vertex other) {
    return degrees[vertex] > degrees[other] &&
           may_dominate(degrees[vertex], graph.layout().size(), facts.all_arcs) &&
           is_within(signatures[other], signatures[vertex]);
  };
  VertexSets dominators;
  const GraphView view = graph.view();
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    const VertexSpan around = view.neighbors(vertex);
    for (const Vertex neighbor : around) {
      if (dominates(neighbor, vertex)) dominators.add(neighbor);
    }
    dominators.close();
    if (!dominators[vertex].empty()) continue;
    corners.push_back(vertex);
    facts.corners += static_cast<Vertex>(degrees[vertex] > 0);
  }
  facts.corners = static_cast<Vertex>(graph.ranks().sum_of(facts.corners));
  return dominators;
}

}  // namespace

std::optional<DistributedCorners> find_distributed_corners(const DistributedGraph& graph,
                                                           const VertexFlags& is_last) {
  const PhaseTimer timer(Phase::Reduce);
  Ranks& ranks = graph.ranks();
  const GraphView view = graph.view();
  const Buffer<Vertex> degrees =
      graph.with_ghosts([&](Vertex vertex) { return is_last[vertex] != 0 ? 0 : view.degree(vertex); });
  if (!may_have_corners(graph, degrees)) return std::nullopt;
  VertexList vertices;
  CornerFacts facts{ranks.sum_of(view.arc_count())};
  VertexSets dominators = find_dominators(graph, degrees, vertices, facts);
  if (2 * Offset{facts.corners} > graph.layout().size()) return std::nullopt;

  Buffer<Weight> weights;
  VertexFlags flags;
  for (const Vertex vertex : vertices) {
    weights.push_back(view.weights[vertex]);
    flags.push_back(is_last[vertex]);
  }
  const std::int64_t rows = ranks.sum_of(view.total_weight());
  const auto scale =
      static_cast<Weight>(rows / ranks.sum_of(std::accumulate(weights.begin(), weights.end(), 0)));
  for (Weight& weight : weights) weight *= scale;
  DistributedGraph corners = graph.induced(vertices, std::move(weights));
  facts.corner_arcs = ranks.sum_of(corners.view().arc_count());
  if (!is_higher_order_mesh(facts)) return std::nullopt;
  return DistributedCorners{std::move(vertices), std::move(dominators), std::move(corners), std::move(flags)};
}

// Each vertex goes to the deepest tree node that holds one of its corners. If a false dominator has misplaced
// it, it moves up until its node is on one path to the root with the node of each neighbour.
void DistributedCorners::expand(const DistributedGraph& whole, int threads, TopTree& tree) const {
  const PhaseTimer timer(Phase::Reduce);
  Buffer<Vertex> of_corners(whole.local_count(), kNoVertex);
  for (Vertex corner = 0; corner < count_of(vertices); ++corner)
    of_corners[vertices[corner]] = tree.node_of[corner];
  whole.update_ghosts(of_corners);
  const Buffer<Vertex> lowest = whole.with_ghosts([&](Vertex vertex) {
    Vertex node = dominators[vertex].empty() ? of_corners[vertex] : TopTree::kRoot;
    for (const Vertex dominator : dominators[vertex]) node = std::max(node, of_corners[dominator]);
    return node;
  });
  const GraphView view = whole.view();
  tree.node_of = whole.with_ghosts([&](Vertex vertex) {
    Vertex node = lowest[vertex];
    if (dominators[vertex].empty()) return node;
    for (const Vertex neighbor : view.neighbors(vertex)) {
      if (lowest[neighbor] != node) node = tree.lift_to_path_of(node, lowest[neighbor]);
    }
    return node;
  });
  thin_top_separators(whole, threads, tree);
}

}  // namespace terrace::detail
